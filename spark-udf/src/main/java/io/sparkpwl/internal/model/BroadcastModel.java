package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.density.sketch.ModelBytes;
import io.sparkpwl.internal.runtime.BroadcastValue;
import java.io.Serial;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.xbean.asm9.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A model within the broadcast size: every executor has all of it, and scoring shuffles nothing.
 */
public final class BroadcastModel extends FittedModel {
  @Serial private static final long serialVersionUID = 1;

  /** The model's one block, on its way to executors. */
  public record Shared(BroadcastValue<Block> block) implements Handle {}

  private final byte[] bytes;
  private transient @Nullable Shared shared;

  /** {@code bytes} are those of a {@link Block} with every group, whole. */
  public BroadcastModel(ModelInfo info, byte[] bytes) {
    super(info);
    this.bytes = bytes;
  }

  @Override
  public synchronized Shared handle(SparkSession spark) {
    if (shared == null || !shared.block.belongsTo(spark.sparkContext())) {
      shared = new Shared(new BroadcastValue<>(spark.sparkContext(), bytes, Block::new));
    }
    return shared;
  }

  @Override
  public JavaRDD<Part> parts(SparkSession spark) {
    BroadcastValue<Block> block = handle(spark).block;
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(List.of(0), 1)
        .flatMap(only -> wholeGroups(block.get()));
  }

  public byte[] toModelBytes() {
    if (info().grouped()) {
      throw new IllegalArgumentException(
          "toBytes needs a model without groups. For a model of each group, use pwl_kde_agg with GROUP BY.");
    }
    List<Integer> kinds =
        IntStream.range(0, info().dimensions()).mapToObj(k -> info().kind(k).code()).toList();
    return ModelBytes.of(new Model(new Block(bytes).part(), kinds));
  }

  @Override
  List<GroupKey> skippedKeys() {
    return new Block(bytes).skipped();
  }

  @Override
  public synchronized void unpersist() {
    if (shared != null) {
      shared.block.unpersist();
    }
  }
}
