package io.sparkpwl.internal.ml;

import static org.apache.spark.sql.functions.expr;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The fitted part of a saved model, format version 1. Trees, tables and grids are not saved: they
 * are derived again from the samples.
 *
 * <pre>
 * groups/    Parquet: key, rows, heaviest, others, bandwidths (NULL for a skipped group)
 * samples/   Parquet: key, weight, point; one row for each sample or bin
 * metadata/  adds kernel, tolerance, groupKind, weighted, frequency, binned, leftOut, and for each
 *            folder above its number of rows and the XOR of their xxhash64
 * </pre>
 */
final class ModelFiles {
  private record Folder(String name, String ddl) {
    StructType schema() {
      return StructType.fromDDL(ddl);
    }

    Dataset<Row> read(SparkSession spark, Path model) {
      String literal = new Path(model, name).toString().replaceAll("[{}\\[\\]*?\\\\]", "\\\\$0");
      return spark.read().schema(schema()).parquet(literal);
    }

    /** Writes the rows, and notes in the metadata what reading them back gives. */
    void write(Dataset<Row> rows, Path model, ObjectNode metadata) {
      rows.write().parquet(new Path(model, name).toString());
      Row seal = seal(read(rows.sparkSession(), model));
      metadata.put(name + "Rows", seal.getLong(0)).put(name + "Hash", seal.getLong(1));
    }

    Dataset<Row> readChecked(SavedStage saved) {
      Dataset<Row> rows;
      Row seal;
      try {
        rows = read(saved.spark, saved.path);
        seal = seal(rows);
      } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
        throw SavedStage.damaged(saved.path, name + "/ is missing, truncated or unreadable", e);
      }
      if (seal.getLong(0) != saved.field(name + "Rows").asLong()
          || seal.getLong(1) != saved.field(name + "Hash").asLong()) {
        throw SavedStage.damaged(saved.path, name + "/ is truncated or altered", null);
      }
      return rows;
    }

    private static Row seal(Dataset<Row> rows) {
      return rows.select(expr("count(1)"), expr("coalesce(bit_xor(xxhash64(*)), 0L)")).first();
    }
  }

  private static final Folder GROUPS =
      new Folder(
          "groups",
          "key string, rows long, heaviest double, others double, bandwidths array<double>");
  private static final Folder SAMPLES =
      new Folder("samples", "key string, weight double, point array<double>");

  private ModelFiles() {}

  static void write(SparkSession spark, Path path, FittedDensity density, ObjectNode metadata) {
    FittedGroups fit = density.fit;
    SumSpec spec = fit.groups.get(0).spec;
    metadata
        .put("kernel", spec.kernel().label())
        .put("tolerance", spec.tolerance())
        .put("groupKind", fit.facts.groupKind())
        .put("weighted", fit.facts.weighted())
        .put("frequency", fit.facts.frequency())
        .put("binned", fit.facts.binned())
        .put("leftOut", fit.facts.leftOut());
    List<Row> groups = new ArrayList<>();
    for (Group g : fit.groups) {
      groups.add(RowFactory.create(g.key, g.rows, g.heaviest, g.others, g.spec.bandwidths()));
    }
    fit.skipped.forEach(key -> groups.add(RowFactory.create(key, null, null, null, null)));
    GROUPS.write(spark.createDataFrame(groups, GROUPS.schema()).coalesce(1), path, metadata);
    Shipped<FittedGroups> shipped = new Shipped<>(spark, FittedGroups.class, fit);
    JavaRDD<Row> samples =
        density
            .store
            .blocks(spark)
            .flatMap(block -> Bytes.read(block, Block.class).samples().entrySet().iterator())
            .flatMap(entry -> rows(shipped.get().groups.get(entry.getKey()), entry.getValue()));
    SAMPLES.write(spark.createDataFrame(samples, SAMPLES.schema()), path, metadata);
  }

  private static Iterator<Row> rows(Group group, Samples samples) {
    int d = group.spec.dimensions();
    return IntStream.range(0, samples.size())
        .mapToObj(
            i ->
                RowFactory.create(
                    group.key,
                    samples.weights()[i],
                    Arrays.copyOfRange(samples.coordinates(), i * d, (i + 1) * d)))
        .iterator();
  }

  static FittedDensity read(SavedStage saved) {
    FittedGroups fit = readFit(saved);
    Inputs columns = new Inputs(List.of("point"), true, "weight", "key");
    TrainingRows rows = TrainingRows.of(SAMPLES.readChecked(saved), columns);
    long count = saved.field(SAMPLES.name() + "Rows").asLong();
    return new FittedDensity(fit, SampleGatherer.gather(saved.spark, fit, rows, count, false));
  }

  private static FittedGroups readFit(SavedStage saved) {
    DensityKernel kernel = readKernel(saved);
    double tolerance = saved.field("tolerance").asDouble();
    List<Group> groups = new ArrayList<>();
    List<@Nullable String> skipped = new ArrayList<>();
    for (Row row : GROUPS.readChecked(saved).collectAsList()) {
      if (row.isNullAt(4)) {
        skipped.add(row.getString(0));
      } else {
        double[] bandwidths = row.<Double>getList(4).stream().mapToDouble(h -> h).toArray();
        SumSpec spec = new SumSpec(kernel, bandwidths, tolerance);
        groups.add(
            new Group(row.getString(0), row.getLong(1), row.getDouble(2), row.getDouble(3), spec));
      }
    }
    FittedGroups.Facts facts =
        new FittedGroups.Facts(
            saved.field("groupKind").asText(),
            saved.field("weighted").asBoolean(),
            saved.field("frequency").asBoolean(),
            saved.field("binned").asBoolean(),
            saved.field("leftOut").asLong());
    return new FittedGroups(facts, groups, skipped);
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
