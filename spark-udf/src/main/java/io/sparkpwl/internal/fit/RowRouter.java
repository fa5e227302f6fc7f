package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.Chunks;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** The last pass over a partition of the training rows: it sends each towards its block. */
final class RowRouter {
  // What a record of a chunk holds, in its first byte.
  static final byte ROW = 0;
  static final byte SAVED_GROUP = 1;

  /** Merging takes several times the samples' size, which a small executor does not have. */
  private static final long MOST_MERGED_BYTES =
      Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 128);

  private final BlockPlan plan;
  private final Placement placement;
  private final Chunks chunks;
  private final @Nullable SampleBuffer[] merging;
  private final RowLayout layout;
  private final KeyedPoint keyless;
  private final long mostMerged;
  private long merged;
  private long hash;

  private RowRouter(BlockPlan plan, RowLayout layout) {
    this.layout = layout;
    this.plan = plan;
    placement = plan.placement();
    chunks = new Chunks(placement.blocks());
    merging = new SampleBuffer[placement.large().size()];
    int dimensions =
        placement.large().isEmpty() ? 0 : placement.large().get(0).fit().spec().dimensions();
    keyless = new KeyedPoint(dimensions);
    mostMerged = MOST_MERGED_BYTES / KdeSettings.bytesOf(1, dimensions);
  }

  static JavaRDD<Tuple2<Integer, byte[]>> route(
      TrainingRows rows, BroadcastValue<BlockPlan> plan, SourceGuard guard) {
    RowLayout layout = rows.layout();
    return rows.rdd()
        .mapPartitionsWithIndex(
            (number, part) -> {
              RowRouter router = new RowRouter(plan.get(), layout);
              RowLayout.Reader reader = layout.reader();
              return router.chunks.madeBy(
                  () -> {
                    if (part.hasNext()) {
                      router.add(reader.read(part.next()));
                      return true;
                    }
                    router.sendMerged();
                    guard.check(number, router.hash);
                    return false;
                  });
            },
            false);
  }

  /** Sends the small groups of a saved model, each as a block with no samples, to their samples. */
  static JavaRDD<Tuple2<Integer, byte[]>> routeSaved(
      JavaRDD<ModelBuilder.SavedGroup> groups, BroadcastValue<BlockPlan> plan) {
    return groups.mapPartitions(
        part -> {
          Placement placement = plan.get().placement();
          Chunks chunks = new Chunks(placement.blocks());
          return chunks.madeBy(
              () -> {
                boolean more = part.hasNext();
                ModelBuilder.SavedGroup group = more ? part.next() : null;
                if (group != null && !placement.isLarge(group.key())) {
                  byte[] bytes = group.toBlock();
                  chunks
                      .room(placement.smallBlockOf(group.key().hashCode()), 5 + bytes.length)
                      .put(SAVED_GROUP)
                      .putInt(bytes.length)
                      .put(bytes);
                }
                return more;
              });
        });
  }

  private void add(KeyedPoint row) {
    hash += row.contentHash();
    int number = placement.largeGroupOf(row);
    if (number < 0) {
      // A small group is tallied in its block, and so its bad rows go there too.
      if (plan.dropped().find(row) < 0) {
        send(placement.smallBlockOf(row.keyHash()), row);
      }
    } else if (RowTally.isUsable(row.point, row.weight)) {
      Placement.LargeGroup group = placement.large().get(number);
      double[] point = layout.toKernel(row.point, group.fit());
      if (group.fit().isBinned() || plan.merged().get(number)) {
        merge(number, point, row.weight);
      } else {
        send(group.blockOf(point), point, row.weight);
      }
    }
  }

  private void merge(int number, double[] point, double weight) {
    SampleBuffer buffer = merging[number];
    if (buffer == null) {
      buffer = placement.large().get(number).fit().newBuffer();
      merging[number] = buffer;
    }
    merged -= buffer.size();
    buffer.add(point, 0, weight);
    merged += buffer.size();
    if (merged > mostMerged) {
      sendMerged();
    }
  }

  private void sendMerged() {
    for (int number = 0; number < merging.length; number++) {
      SampleBuffer buffer = merging[number];
      Placement.LargeGroup group = placement.large().get(number);
      if (buffer != null) {
        buffer.forEach((point, weight, anchor) -> send(group.blockOf(anchor), point, weight));
        merging[number] = null;
      }
    }
    merged = 0;
  }

  /** The block of a large group needs no key. */
  private void send(int block, double[] point, double weight) {
    System.arraycopy(point, 0, keyless.point, 0, point.length);
    keyless.weight = weight;
    send(block, keyless);
  }

  private void send(int block, KeyedPoint row) {
    row.writeTo(chunks.room(block, 1 + row.byteSize()).put(ROW));
  }
}
