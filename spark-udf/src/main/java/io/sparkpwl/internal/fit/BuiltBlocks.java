package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.JavaBytes;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that are built from a shuffle of the training rows, and kept on the executors' disks.
 */
final class BuiltBlocks implements DistributedModel.StoredBlocks {
  private final JavaRDD<byte[]> chunks;

  /** In each partition, a block and then its outcome. */
  private final JavaRDD<byte[]> built;

  private final JavaRDD<byte[]> blocks;
  private final List<BlockBuilder.Outcome> outcomes = new ArrayList<>();
  private @Nullable List<byte[]> collected;

  /** Builds the blocks. If they are known to be {@code few}, they come straight to the driver. */
  BuiltBlocks(JavaRDD<byte[]> chunks, BlockBuilder builder, boolean few) {
    this.chunks = chunks;
    // Spark stores a known byte[] with Kryo, which keeps no reference to what it has read.
    built =
        chunks.mapPartitionsWithIndex(builder::build, false).rdd().retag(byte[].class).toJavaRDD();
    blocks = element(0);
    if (few) {
      collected = new ArrayList<>();
      for (Iterator<byte[]> all = built.collect().iterator(); all.hasNext(); ) {
        collected.add(all.next());
        outcomes.add(JavaBytes.read(all.next(), BlockBuilder.Outcome.class));
      }
    } else {
      persisted();
      element(1)
          .collect()
          .forEach(b -> outcomes.add(JavaBytes.read(b, BlockBuilder.Outcome.class)));
    }
  }

  private JavaRDD<byte[]> element(int index) {
    return built.mapPartitions(
        partition -> {
          List<byte[]> both = new ArrayList<>();
          partition.forEachRemaining(both::add);
          return List.of(both.get(index)).iterator();
        });
  }

  List<BlockBuilder.Outcome> outcomes() {
    return outcomes;
  }

  List<byte[]> collect() {
    return collected != null ? collected : blocks.collect();
  }

  /** On disk, since Spark's memory store does not know a block's size until it has all of it. */
  @Override
  public JavaRDD<byte[]> persisted() {
    built.persist(StorageLevel.DISK_ONLY());
    return blocks;
  }

  @Override
  public void unpersist() {
    if (!built.context().isStopped()) {
      if (built.getStorageLevel().isValid()) {
        built.unpersist(false);
      }
      Chunks.deleteFiles(chunks);
    }
  }
}
