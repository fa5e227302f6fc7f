package io.sparkpwl.ml;

import io.sparkpwl.internal.inspect.Inspection;
import io.sparkpwl.internal.model.BroadcastModel;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.picture.Picture;
import io.sparkpwl.internal.picture.PictureMaker;
import io.sparkpwl.internal.picture.PictureOptions;
import io.sparkpwl.internal.request.ModelRequest;
import io.sparkpwl.internal.save.StageReader;
import io.sparkpwl.internal.save.StagedWriter;
import io.sparkpwl.internal.score.DensityFunction;
import io.sparkpwl.internal.score.Transform;
import java.io.Serial;
import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted density, within the error bounds that {@link KernelDensity} states. The kernel,
 * bandwidth, geometry, weight type and tolerance are fixed; the column names and {@link
 * #leaveOneOut} may be changed.
 *
 * <p>A model within {@code spark.pwl.kde.broadcastSize} is broadcast, and can also score a stream
 * and be a SQL function. A larger one stays on the executors.
 */
public final class KernelDensityModel extends Model<KernelDensityModel>
    implements KernelDensityParams, MLWritable {
  @Serial private static final long serialVersionUID = 1;

  private final String uid;
  private final FittedModel fitted;
  private final List<Object> fixedParams;

  /**
   * Always fails. Spark Connect finds model classes through a {@code ServiceLoader}, which demands
   * this constructor but never calls it.
   *
   * @deprecated get a model from {@link KernelDensity#fit} or {@link #load}
   */
  @Deprecated
  public KernelDensityModel() {
    throw new UnsupportedOperationException("Get a model from KernelDensity.fit, or load one.");
  }

  /** A model with the uid and the params of {@code source}. */
  KernelDensityModel(KernelDensityParams source, FittedModel fitted) {
    this(source, fitted, ParamValues.fixedByFit(source));
  }

  private KernelDensityModel(
      KernelDensityParams source, FittedModel fitted, List<Object> fixedParams) {
    this.uid = source.uid();
    this.fitted = fitted;
    this.fixedParams = fixedParams;
    source.copyValues(this, ParamMap.empty());
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Sets {@link #inputCols}. */
  public KernelDensityModel setInputCols(String... value) {
    set(inputCols(), value.clone());
    return this;
  }

  /** Sets {@link #featuresCol}. */
  public KernelDensityModel setFeaturesCol(String value) {
    set(featuresCol(), value);
    return this;
  }

  /** Sets {@link #weightCol}. */
  public KernelDensityModel setWeightCol(String value) {
    set(weightCol(), value);
    return this;
  }

  /** Sets {@link #groupCol}. */
  public KernelDensityModel setGroupCol(String value) {
    set(groupCol(), value);
    return this;
  }

  /** Sets {@link #groupCols}. */
  public KernelDensityModel setGroupCols(String... value) {
    set(groupCols(), value.clone());
    return this;
  }

  /** Sets {@link #leaveOneOut}. */
  public KernelDensityModel setLeaveOneOut(boolean value) {
    set(leaveOneOut(), value);
    return this;
  }

  /** Sets {@link #densityCol}. */
  public KernelDensityModel setDensityCol(String value) {
    set(densityCol(), value);
    return this;
  }

  /** Sets {@link #logDensityCol}. */
  public KernelDensityModel setLogDensityCol(String value) {
    set(logDensityCol(), value);
    return this;
  }

  /** Sets {@link #cdfCol}. */
  public KernelDensityModel setCdfCol(String value) {
    set(cdfCol(), value);
    return this;
  }

  /**
   * Adds the output columns, and keeps the rows and their order. A row with a NULL or NaN
   * coordinate, or of a group that was unseen or skipped, gets NULL; an infinite one gets 0 and
   * −infinity.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return ModelRequest.in(dataset)
        .map(request -> new Answers(this, dataset.sparkSession()).to(request))
        .orElseGet(() -> asSet().apply(dataset));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return asSet().resultSchema(schema);
  }

  private Transform asSet() {
    requireFixedParams();
    return new Transform(
        fitted, ParamValues.inputs(this), ParamValues.outputs(this), getLeaveOneOut());
  }

  private void requireFixedParams() {
    if (!fixedParams.equals(ParamValues.fixedByFit(this))) {
      throw new IllegalArgumentException(
          "A model's kernel, bandwidth, bandwidthRule, weightType and tolerance cannot change,"
              + " nor its bounds, periods, geographic and covariance. Set them on the estimator, and fit again.");
    }
  }

  /**
   * Adds a temporary SQL function that gives the density. It takes the groups, if the model has
   * any, and then the input columns or the vector. It never leaves a row out.
   *
   * @throws IllegalArgumentException if the model {@link #isDistributed}
   */
  public void register(SparkSession spark, String name) {
    requireFixedParams();
    DensityFunction.register(spark, name, fitted, ParamValues.inputs(this), false);
  }

  /** As {@link #register}, for the log density. */
  public void registerLog(SparkSession spark, String name) {
    requireFixedParams();
    DensityFunction.register(spark, name, fitted, ParamValues.inputs(this), true);
  }

  /**
   * In one dimension, an x whose exact cdf is within the tolerance of {@code p}. For a column of
   * times it counts days or seconds from 1970.
   *
   * @throws IllegalStateException if the model has groups: see {@link #quantileByGroup}
   */
  public double quantile(double p) {
    requireNoGroups("quantile");
    return quantileByGroup(p).collectAsList().get(0).getDouble(0);
  }

  /** A row for each fitted group: its columns, and its {@link #quantile} as {@code quantile}. */
  public Dataset<Row> quantileByGroup(double p) {
    return inspection().quantiles(p);
  }

  /**
   * The density that this share of the training weight lies at or above, as {@link #transform}
   * scores it: an anomaly threshold, or a contour.
   *
   * @throws IllegalStateException if the model has groups: see {@link #levelByGroup}
   */
  public double level(double mass) {
    requireNoGroups("level");
    return levelByGroup(mass).collectAsList().get(0).getDouble(0);
  }

  /** A row for each fitted group: its columns, and its {@link #level} as {@code level}. */
  public Dataset<Row> levelByGroup(double mass) {
    return inspection().levels(mass, getLeaveOneOut());
  }

  /** {@code n} random draws from each group's density, in the group and input columns. */
  public Dataset<Row> sample(long n, long seed) {
    return inspection().draws(n, seed);
  }

  /**
   * In one or two dimensions, {@code n} points along each column for each group, in the group,
   * input and output columns. They cover the rows and their kernels.
   */
  public Dataset<Row> grid(int n) {
    return inspection().grid(n, ParamValues.outputs(this));
  }

  /**
   * The model as the SQL functions {@code pwl_kde_*} take it: versioned bytes with a checksum.
   *
   * @throws IllegalArgumentException if the model has groups, or {@link #isDistributed}
   */
  public byte[] toBytes() {
    if (fitted instanceof DistributedModel distributed) {
      throw distributed.tooLargeFor("toBytes");
    }
    return ((BroadcastModel) fitted).toModelBytes();
  }

  Picture picture(SparkSession spark, PictureOptions options) {
    requireFixedParams();
    return new PictureMaker(spark, fitted, ParamValues.inputs(this)).make(options);
  }

  private Inspection inspection() {
    requireFixedParams();
    return new Inspection(SparkSession.active(), fitted, ParamValues.inputs(this));
  }

  private void requireNoGroups(String method) {
    if (fitted.info().grouped()) {
      throw new IllegalStateException(
          "Each group has its own %s: use %sByGroup.".formatted(method, method));
    }
  }

  /**
   * How the group with the most rows is scored: {@code table}, {@code quadrature}, {@code grid} or
   * {@code tiles}. The choice may change between releases; the error bounds do not.
   */
  public String algorithm() {
    return fitted.info().totals().algorithm().label();
  }

  /** Whether the samples are over the broadcast size, and so stay on the executors. */
  public boolean isDistributed() {
    return fitted instanceof DistributedModel;
  }

  /**
   * The bandwidth of each column: in km on the globe, and with a full covariance the root of its
   * diagonal.
   *
   * @throws IllegalStateException if the model has groups, whose bandwidths are in {@link #summary}
   */
  public double[] fittedBandwidth() {
    if (fitted.info().grouped()) {
      throw new IllegalStateException("Each group has its own bandwidth: see summary().");
    }
    return fitted.info().totals().largest().geometry().bandwidths();
  }

  /**
   * A row for each fitted group, or one for a model without groups: {@code group} (as text), {@code
   * rows}, {@code weight}, {@code bandwidth} and {@code algorithm}.
   */
  public Dataset<Row> summary() {
    return fitted.summary(SparkSession.active());
  }

  /** The training rows that were used: those of a fitted group with a positive weight. */
  public long numRows() {
    return fitted.info().totals().rows();
  }

  /** The training rows that were left out for a NULL or NaN coordinate or weight. */
  public long numLeftOut() {
    return fitted.info().training().leftOut();
  }

  /** The fitted groups; 1 for a model without groups. */
  public int numGroups() {
    return Math.toIntExact(fitted.info().totals().groups());
  }

  /** The groups that {@link #handleInvalid} skipped, as text; the NULL group is null. */
  public @Nullable String[] skippedGroups() {
    return fitted.skipped();
  }

  /**
   * Frees what executors hold for this model and its copies, without waiting for the garbage
   * collector. The model can still be used: a distributed one then makes its blocks again.
   */
  public void unpersist() {
    fitted.unpersist();
  }

  @Override
  public KernelDensityModel copy(ParamMap extra) {
    return copyValues(new KernelDensityModel(this, fitted, fixedParams), extra).setParent(parent());
  }

  /**
   * A writer of a versioned folder that needs nothing else to load. It replaces an earlier model
   * only when the new one is whole.
   */
  @Override
  public MLWriter write() {
    requireFixedParams();
    return new StagedWriter(this, fitted);
  }

  /** A reader of models saved by this or any earlier release. */
  public static MLReader<KernelDensityModel> read() {
    return new StageReader<>(
        KernelDensityModel.class,
        (saved, fitted) -> {
          FittedModel model = fitted.get();
          return new KernelDensityModel(saved.restore(new KernelDensity(saved.uid())), model);
        });
  }

  /**
   * Loads a saved model.
   *
   * @throws IllegalArgumentException if it is missing or damaged, or from a newer release
   */
  public static KernelDensityModel load(String path) {
    return read().load(path);
  }

  @Override
  public String toString() {
    return "KernelDensityModel: uid=%s, kernel=%s, dimensions=%d, rows=%d, groups=%d, algorithm=%s%s"
        .formatted(
            uid,
            getKernel(),
            fitted.info().dimensions(),
            numRows(),
            numGroups(),
            algorithm(),
            isDistributed() ? ", distributed" : "");
  }
}
