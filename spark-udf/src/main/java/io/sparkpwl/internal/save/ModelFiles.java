package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.fit.ModelBuilder;
import io.sparkpwl.internal.fit.TrainingRows;
import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.ModelInfo;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * The fitted part of a saved model. Blocks, trees, tables and grids are not saved: they are derived
 * again from the samples.
 *
 * <pre>
 * groups/    Parquet: key, rows, heaviest, others, bandwidths (NULL for a skipped group),
 *            and from version 3 the geometry's shape
 * samples/   Parquet: key, weight, point; one row for each sample or bin, in the kernel's coordinates
 * metadata/  adds kernel, tolerance, groupKind, weighted, frequency, binned, leftOut, each folder's
 *            rows and hash, and a seal, which an early version 1 model lacks
 * </pre>
 *
 * <p>With several group columns, a key is a JSON array, and groupKind lists their kinds. A model
 * may also have groupTypes, and from version 3 columnKinds.
 */
final class ModelFiles {
  private static final SealedFolder GROUPS =
      new SealedFolder(
          "groups", "rows long, heaviest double, others double, bandwidths array<double>");
  private static final SealedFolder SHAPED_GROUPS =
      new SealedFolder("groups", GROUPS.columns() + ", shape array<double>");
  private static final SealedFolder SAMPLES =
      new SealedFolder("samples", "weight double, point array<double>");
  private static final String BETWEEN_KINDS = ", ";

  private ModelFiles() {}

  static void write(SparkSession spark, Path path, FittedModel model, ObjectNode metadata) {
    ModelInfo.Training training = model.info().training();
    DensityFit fit = model.info().totals().largest();
    metadata
        .put("kernel", fit.spec().kernel().label())
        .put("tolerance", fit.tolerance())
        .put("groupKind", String.join(BETWEEN_KINDS, training.groupKinds()))
        .put("weighted", training.weighted())
        .put("frequency", training.frequency())
        .put("binned", training.binned())
        .put("leftOut", training.leftOut());
    training.groupTypes().forEach(metadata.putArray("groupTypes")::add);
    if (!training.columnKinds().isEmpty()) {
      training.columnKinds().stream()
          .map(ColumnKind::name)
          .forEach(metadata.putArray("columnKinds")::add);
      metadata.put("formatVersion", 3);
    }
    boolean shaped = hasShapes(metadata);
    JavaRDD<FittedModel.Part> parts = model.parts(spark);
    (shaped ? SHAPED_GROUPS : GROUPS)
        .write(
            spark,
            parts.filter(part -> part.first()).map(part -> groupRow(part, shaped)),
            path,
            metadata);
    SAMPLES.write(spark, parts.flatMap(part -> part.sampleRows().iterator()), path, metadata);
    MetadataSeal.add(metadata);
  }

  private static boolean hasShapes(JsonNode metadata) {
    return metadata.path("formatVersion").asInt() >= 3;
  }

  private static Row groupRow(FittedModel.Part part, boolean shaped) {
    @Nullable Object[] values = {part.key().textBytes()};
    if (part.density() != null) {
      Geometry geometry = part.density().fit().geometry();
      RowWeights weights = part.density().fit().weights();
      values =
          new Object[] {
            values[0],
            weights.rows(),
            weights.heaviest(),
            weights.others(),
            geometry.bandwidths(),
            geometry.shape()
          };
    }
    return RowFactory.create(Arrays.copyOf(values, shaped ? 6 : 5));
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
            groupKinds(saved),
            groupTypes(saved),
            texts(saved, "columnKinds").map(ColumnKind::valueOf).toList(),
            saved.field("weighted").asBoolean(),
            saved.field("frequency").asBoolean(),
            saved.field("binned").asBoolean(),
            saved.field("leftOut").asLong());
    JavaRDD<ModelBuilder.SavedGroup> groups =
        withKeys
            .apply((hasShapes(saved.metadata) ? SHAPED_GROUPS : GROUPS).readChecked(saved))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .map(row -> readGroup(row, kernel, tolerance));
    InputColumns columns = new InputColumns(List.of("point"), true, "weight", List.of("key"));
    return ModelBuilder.restore(
        saved.spark,
        training,
        TrainingRows.of(withKeys.apply(SAMPLES.readChecked(saved)), columns, true),
        groups,
        check,
        () ->
            SavedStage.damaged(
                saved.path, "its metadata is altered, and disagrees with its samples", null));
  }

  private static List<String> groupKinds(SavedStage saved) {
    String kinds = saved.field("groupKind").asText();
    return kinds.isEmpty() ? List.of() : List.of(kinds.split(BETWEEN_KINDS, -1));
  }

  /** A model that did not record them gives its numbers as text, which matches them too. */
  private static List<String> groupTypes(SavedStage saved) {
    return saved.metadata.has("groupTypes")
        ? texts(saved, "groupTypes").toList()
        : groupKinds(saved).stream().map(kind -> kind.replace("number or ", "")).toList();
  }

  private static Stream<String> texts(SavedStage saved, String field) {
    return StreamSupport.stream(saved.metadata.path(field).spliterator(), false)
        .map(JsonNode::asText);
  }

  /** Saved bins are samples like any others, so the fit is not one that bins. */
  private static ModelBuilder.SavedGroup readGroup(
      InternalRow row, DensityKernel kernel, double tolerance) {
    GroupKey key = GroupKey.ofText(row.isNullAt(0) ? null : row.getUTF8String(0).getBytes());
    if (row.isNullAt(4)) {
      return new ModelBuilder.SavedGroup(key, null);
    }
    RowWeights weights = new RowWeights(row.getLong(1), row.getDouble(2), row.getDouble(3));
    double[] shape = row.numFields() > 5 ? row.getArray(5).toDoubleArray() : new double[0];
    Geometry geometry = Geometry.of(row.getArray(4).toDoubleArray(), shape);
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
