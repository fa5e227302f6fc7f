package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.fit.ModelBuilder;
import io.sparkpwl.internal.fit.TrainingRows;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.ModelInfo;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * The fitted part of a saved model. Blocks, trees, tables and grids are not saved: they are derived
 * again from the samples.
 *
 * <pre>
 * groups/    Parquet: key, rows, heaviest, others, bandwidths (NULL for a skipped group)
 * samples/   Parquet: key, weight, point; one row for each sample or bin
 * metadata/  adds kernel, tolerance, groupKind, weighted, frequency, binned, leftOut, each folder's
 *            rows and hash, and a seal, which an early version 1 model lacks
 * </pre>
 *
 * <p>With several group columns, a key is a JSON array, and groupKind lists their kinds.
 */
final class ModelFiles {
  private static final SealedFolder GROUPS =
      new SealedFolder(
          "groups", "rows long, heaviest double, others double, bandwidths array<double>");
  private static final SealedFolder SAMPLES =
      new SealedFolder("samples", "weight double, point array<double>");
  private static final String BETWEEN_KINDS = ", ";

  private ModelFiles() {}

  static void write(SparkSession spark, Path path, FittedModel model, ObjectNode metadata) {
    ModelInfo.Training training = model.info().training();
    SumSpec spec = model.info().totals().largest().spec();
    metadata
        .put("kernel", spec.kernel().label())
        .put("tolerance", spec.tolerance())
        .put("groupKind", String.join(BETWEEN_KINDS, training.groupKinds()))
        .put("weighted", training.weighted())
        .put("frequency", training.frequency())
        .put("binned", training.binned())
        .put("leftOut", training.leftOut());
    JavaRDD<FittedModel.Part> parts = model.parts(spark);
    GROUPS.write(
        spark, parts.filter(part -> part.first()).map(ModelFiles::groupRow), path, metadata);
    SAMPLES.write(spark, parts.flatMap(ModelFiles::sampleRows), path, metadata);
    MetadataSeal.add(metadata);
  }

  private static Row groupRow(FittedModel.Part part) {
    byte[] key = part.key().textBytes();
    if (part.density() == null) {
      return RowFactory.create(key, null, null, null, null);
    }
    DensityFit fit = part.density().fit();
    RowWeights weights = fit.weights();
    return RowFactory.create(
        key, weights.rows(), weights.heaviest(), weights.others(), fit.geometry().bandwidths());
  }

  private static Iterator<Row> sampleRows(FittedModel.Part part) {
    if (part.density() == null) {
      return Collections.emptyIterator();
    }
    byte[] key = part.key().textBytes();
    Samples samples = part.density().samples();
    int d = part.density().fit().spec().dimensions();
    return IntStream.range(0, samples.size())
        .mapToObj(
            i ->
                RowFactory.create(
                    key,
                    samples.weights()[i],
                    Arrays.copyOfRange(samples.coordinates(), i * d, (i + 1) * d)))
        .iterator();
  }

  static FittedModel read(SavedStage saved) {
    DensityKernel kernel = readKernel(saved);
    boolean sealed = MetadataSeal.verify(saved);
    ModelBuilder.SampleCheck check =
        sealed ? (fit, samples) -> true : UnsealedModel.check(saved, kernel);
    double tolerance = saved.field("tolerance").asDouble();
    String kinds = saved.field("groupKind").asText();
    UnaryOperator<Dataset<Row>> withKeys =
        !sealed && kinds.equals("timestamp") ? UnsealedModel::withProlepticKeys : rows -> rows;
    ModelInfo.Training training =
        new ModelInfo.Training(
            kinds.isEmpty() ? List.of() : List.of(kinds.split(BETWEEN_KINDS, -1)),
            saved.field("weighted").asBoolean(),
            saved.field("frequency").asBoolean(),
            saved.field("binned").asBoolean(),
            saved.field("leftOut").asLong());
    JavaRDD<ModelBuilder.SavedGroup> groups =
        withKeys
            .apply(GROUPS.readChecked(saved))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .map(row -> readGroup(row, kernel, tolerance));
    InputColumns columns = new InputColumns(List.of("point"), true, "weight", List.of("key"));
    return ModelBuilder.restore(
        saved.spark,
        training,
        TrainingRows.of(withKeys.apply(SAMPLES.readChecked(saved)), columns),
        groups,
        check,
        () ->
            SavedStage.damaged(
                saved.path, "its metadata is altered, and disagrees with its samples", null));
  }

  /** Saved bins are samples like any others, so the fit is not one that bins. */
  private static ModelBuilder.SavedGroup readGroup(
      InternalRow row, DensityKernel kernel, double tolerance) {
    GroupKey key = GroupKey.ofText(row.isNullAt(0) ? null : row.getUTF8String(0).getBytes());
    if (row.isNullAt(4)) {
      return new ModelBuilder.SavedGroup(key, null);
    }
    RowWeights weights = new RowWeights(row.getLong(1), row.getDouble(2), row.getDouble(3));
    Geometry geometry = new Geometry(row.getArray(4).toDoubleArray());
    return new ModelBuilder.SavedGroup(
        key, new DensityFit(kernel, geometry, tolerance, weights, false));
  }

  private static DensityKernel readKernel(SavedStage saved) {
    String label = saved.field("kernel").asText();
    return Arrays.stream(DensityKernel.values())
        .filter(kernel -> kernel.label().equals(label))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "%s has the kernel '%s', which this release lacks. Upgrade to a newer spark-pwl."
                        .formatted(saved.path, label)));
  }
}
