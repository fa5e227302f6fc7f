package io.sparkpwl.ml;

import io.sparkpwl.internal.fit.FitRequest;
import io.sparkpwl.internal.fit.ModelBuilder;
import io.sparkpwl.internal.fit.TrainingRows;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.runtime.SparkVersions;
import io.sparkpwl.internal.save.StageReader;
import io.sparkpwl.internal.save.StagedWriter;
import io.sparkpwl.internal.score.OutputColumns;
import java.io.Serial;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Kernel density estimation on any number of rows.
 *
 * <pre>{@code
 * KernelDensityModel model = new KernelDensity().setInputCols("height", "mass").fit(train);
 * model.transform(test); // adds density and log_density
 * }</pre>
 *
 * <p>Let E be log K(0) minus the exact log density. Where E ≤ 30, the density is within the {@link
 * #tolerance}, relative. Beyond, its logarithm is within tolerance × E, and finite under the
 * Gaussian, exponential and Cauchy kernels wherever a double can hold it. Under a compact kernel a
 * sample counts when Σ((q − s) / h)² &lt; 1 in doubles, and the density may also be off by 1e-14 ×
 * K(0).
 *
 * <p>A training row with a NULL or NaN coordinate or weight is left out, counted and logged. Any
 * other bad input is an {@link IllegalArgumentException} that names the column and the remedy.
 */
public final class KernelDensity extends Estimator<KernelDensityModel>
    implements KernelDensityParams, MLWritable {
  @Serial private static final long serialVersionUID = 1;

  private final String uid;

  public KernelDensity() {
    this(Identifiable.randomUID("KernelDensity"));
  }

  public KernelDensity(String uid) {
    SparkVersions.requireSupported();
    this.uid = uid;
    ParamValues.setDefaults(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Sets {@link #inputCols}. */
  public KernelDensity setInputCols(String... value) {
    set(inputCols(), value.clone());
    return this;
  }

  /** Sets {@link #featuresCol}. */
  public KernelDensity setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  /** Sets {@link #kernel}. */
  public KernelDensity setKernel(String value) {
    set(kernel(), value);
    return this;
  }

  /** Sets {@link #bandwidth}. */
  public KernelDensity setBandwidth(double... value) {
    set(bandwidth(), value.clone());
    return this;
  }

  /** Sets {@link #bandwidthRule}. */
  public KernelDensity setBandwidthRule(String value) {
    set(bandwidthRule(), value);
    return this;
  }

  /** Sets {@link #lowerBounds}. */
  public KernelDensity setLowerBounds(double... value) {
    set(lowerBounds(), value.clone());
    return this;
  }

  /** Sets {@link #upperBounds}. */
  public KernelDensity setUpperBounds(double... value) {
    set(upperBounds(), value.clone());
    return this;
  }

  /** Sets {@link #periods}. */
  public KernelDensity setPeriods(double... value) {
    set(periods(), value.clone());
    return this;
  }

  /** Sets {@link #geographic}. */
  public KernelDensity setGeographic(boolean value) {
    set(geographic(), value);
    return this;
  }

  /** Sets {@link #covariance}. */
  public KernelDensity setCovariance(String value) {
    set(covariance(), value);
    return this;
  }

  /** Sets {@link #weightCol}. */
  public KernelDensity setWeightCol(String value) {
    set(weightCol(), value);
    return this;
  }

  /** Sets {@link #weightType}. */
  public KernelDensity setWeightType(String value) {
    set(weightType(), value);
    return this;
  }

  /** Sets {@link #groupCol}. */
  public KernelDensity setGroupCol(String value) {
    set(groupCol(), value);
    return this;
  }

  /** Sets {@link #groupCols}. */
  public KernelDensity setGroupCols(String... value) {
    set(groupCols(), value.clone());
    return this;
  }

  /** Sets {@link #handleInvalid}. */
  public KernelDensity setHandleInvalid(String value) {
    set(handleInvalid(), value);
    return this;
  }

  /** Sets {@link #tolerance}. */
  public KernelDensity setTolerance(double value) {
    set(tolerance(), value);
    return this;
  }

  /** Sets {@link #leaveOneOut}. */
  public KernelDensity setLeaveOneOut(boolean value) {
    set(leaveOneOut(), value);
    return this;
  }

  /** Sets {@link #densityCol}. */
  public KernelDensity setDensityCol(String value) {
    set(densityCol(), value);
    return this;
  }

  /** Sets {@link #logDensityCol}. */
  public KernelDensity setLogDensityCol(String value) {
    set(logDensityCol(), value);
    return this;
  }

  /** Sets {@link #cdfCol}. */
  public KernelDensity setCdfCol(String value) {
    set(cdfCol(), value);
    return this;
  }

  /**
   * Reads the rows two or three times, so cache them if they are costly or differ from one reading
   * to the next. Samples over {@code spark.pwl.kde.broadcastSize} stay cached on the executors.
   */
  @Override
  public KernelDensityModel fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    FitRequest request = ParamValues.request(this);
    TrainingRows rows = TrainingRows.of(dataset, request.inputs(), false);
    ParamValues.outputs(this).requireDimensions(rows.layout().dimensions());

    FittedModel model = ModelBuilder.fit(dataset.sparkSession(), rows, request, dataset.schema());
    return new KernelDensityModel(this, model).setParent(this);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    FitRequest request = ParamValues.request(this);
    OutputColumns outputs = ParamValues.outputs(this);
    request.inputs().check(schema);
    if (!request.inputs().vector()) {
      outputs.requireDimensions(request.inputs().names().size());
      request.resolve(request.inputs().names().size());
    }
    return outputs.appendTo(schema);
  }

  @Override
  public KernelDensity copy(ParamMap extra) {
    return copyValues(new KernelDensity(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StagedWriter(this, null);
  }

  /** A reader of saved estimators. */
  public static MLReader<KernelDensity> read() {
    return new StageReader<>(
        KernelDensity.class, (saved, none) -> saved.restore(new KernelDensity(saved.uid())));
  }

  /** Loads a saved estimator. */
  public static KernelDensity load(String path) {
    return read().load(path);
  }
}
