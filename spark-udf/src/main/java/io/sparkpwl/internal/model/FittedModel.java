package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** All that fitting produces: what a {@code KernelDensityModel} has beside its params. */
public abstract sealed class FittedModel implements Serializable
    permits BroadcastModel, DistributedModel {
  @Serial private static final long serialVersionUID = 1;

  /** What a task needs to find the samples. It is small, wherever they are. */
  public sealed interface Handle extends Serializable
      permits BroadcastModel.Shared, DistributedModel {}

  /**
   * A group, or one part of it. It stays in the task that reads it.
   *
   * @param density null if the group was skipped
   * @param first whether no other part of the group comes before this
   * @param algorithm that of the whole group; null if it was skipped
   * @param shareBefore of the group's weight, in the parts before this
   * @param shareUpTo the same, with this part
   */
  public record Part(
      GroupKey key,
      @Nullable Density density,
      boolean first,
      @Nullable Algorithm algorithm,
      double shareBefore,
      double shareUpTo) {
    public Density requireDensity() {
      return Objects.requireNonNull(density);
    }

    /**
     * For each sample: the key's text as bytes, its weight, and its point in the kernel's
     * coordinates.
     */
    public Stream<Row> sampleRows() {
      if (density == null) {
        return Stream.empty();
      }
      byte[] text = key.textBytes();
      Samples samples = density.samples();
      int d = density.fit().spec().dimensions();
      return IntStream.range(0, samples.size())
          .mapToObj(
              i ->
                  RowFactory.create(
                      text,
                      samples.weights()[i],
                      Arrays.copyOfRange(samples.coordinates(), i * d, (i + 1) * d)));
    }
  }

  private final ModelInfo info;

  FittedModel(ModelInfo info) {
    this.info = info;
  }

  public ModelInfo info() {
    return info;
  }

  public abstract Handle handle(SparkSession spark);

  public abstract JavaRDD<Part> parts(SparkSession spark);

  /** Frees what executors hold. The model stays usable. */
  public abstract void unpersist();

  static Iterator<Part> wholeGroups(Block block) {
    return new Iterator<>() {
      private int group;

      @Override
      public boolean hasNext() {
        return group < block.groups();
      }

      @Override
      public Part next() {
        GroupKey key = block.key(group);
        Density density = block.density(group++);
        return new Part(key, density, true, density == null ? null : density.algorithm(), 0, 1);
      }
    };
  }

  /** The texts of the groups that could not be fitted, in order. */
  public @Nullable String[] skipped() {
    return skippedKeys().stream().sorted().map(GroupKey::text).toArray(String[]::new);
  }

  abstract List<GroupKey> skippedKeys();

  /** A row for each fitted group. */
  public Dataset<Row> summary(SparkSession spark) {
    JavaRDD<Row> rows =
        parts(spark).filter(part -> part.first && part.density != null).map(FittedModel::describe);
    String ddl =
        "group binary, rows long, weight double, bandwidth array<double>, algorithm string";
    return spark
        .createDataFrame(rows, StructType.fromDDL(ddl))
        .withColumn("group", new Column("group").cast(DataTypes.StringType))
        .orderBy("group");
  }

  private static Row describe(Part part) {
    DensityFit fit = part.requireDensity().fit();
    return RowFactory.create(
        part.key.textBytes(),
        fit.weights().rows(),
        fit.weights().total(),
        fit.geometry().bandwidths(),
        Objects.requireNonNull(part.algorithm).label());
  }
}
