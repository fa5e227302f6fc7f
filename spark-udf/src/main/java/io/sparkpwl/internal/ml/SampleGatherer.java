package io.sparkpwl.internal.ml;

import java.io.Serializable;
import java.util.Iterator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.storage.StorageLevel;

/**
 * The second pass over the training rows: it packs them into blocks, and brings those to the driver
 * only if they are within the broadcast size.
 */
final class SampleGatherer {
  private static final long MOST_BLOCK_BYTES = 16 << 20;
  private static final long LEAST_BLOCK_BYTES = 16 << 10;
  private static final int PARTITIONS_PER_MERGE = 8;

  private SampleGatherer() {}

  /** With {@code bin}, dense rows are binned. There are {@code count} usable rows. */
  static SampleStore gather(
      SparkSession spark, Fit fit, TrainingRows rows, long count, boolean bin) {
    long limit = KdeSettings.broadcastSize(spark);
    long bytes = fit.bytesOf(count);
    long blockBytes = Math.max(LEAST_BLOCK_BYTES, Math.min(MOST_BLOCK_BYTES, limit));
    Shipped<Fit> shipped = new Shipped<>(spark, Fit.class, fit);
    Packer packer = new Packer(shipped, bin, bytes > limit, blockBytes / fit.bytesOf(1));
    long partitions = Math.max(spark.sparkContext().defaultParallelism(), bytes / blockBytes + 1);
    JavaRDD<InternalRow> source =
        partitions < rows.rdd().getNumPartitions()
            ? rows.rdd().coalesce((int) partitions)
            : rows.rdd();
    TrainingRows.Layout layout = rows.layout();
    JavaRDD<byte[]> blocks = source.mapPartitions(part -> packer.packRows(layout, part));
    if (bytes <= limit) {
      return collect(fit, blocks, bin, limit);
    }
    long packed = persist(fit, blocks);
    // Bins and ties recur from block to block, so merging pays for as long as it halves the size.
    for (boolean shrinks = bin || packed <= bytes / 2;
        packed > limit && shrinks && blocks.getNumPartitions() > 1;
        shrinks = packed <= bytes / 2) {
      JavaRDD<byte[]> unmerged = blocks;
      int fewer = Math.max(1, blocks.getNumPartitions() / PARTITIONS_PER_MERGE);
      blocks = unmerged.repartition(fewer).mapPartitions(packer::packBlocks);
      bytes = packed;
      packed = persist(fit, blocks);
      unmerged.unpersist(false);
    }
    if (packed > limit) {
      return new DistributedStore(spark, shipped, blocks, packed, limit);
    }
    SampleStore store = collect(fit, blocks, bin, limit);
    blocks.unpersist(false);
    return store;
  }

  private static long persist(Fit fit, JavaRDD<byte[]> blocks) {
    return fit.bytesOf(
        blocks
            .persist(StorageLevel.MEMORY_AND_DISK())
            .map(block -> Bytes.read(block, Block.class).size())
            .fold(0L, Long::sum));
  }

  private static SampleStore collect(Fit fit, JavaRDD<byte[]> blocks, boolean bin, long limit) {
    Block.Builder all = new Block.Builder(fit, bin);
    blocks.collect().forEach(block -> all.add(Bytes.read(block, Block.class)));
    return new BroadcastStore(new LocalSamples(fit, all.build().arrange(fit), limit));
  }

  /** Cuts a partition into blocks, holding one at a time. */
  private record Packer(Shipped<Fit> fit, boolean bin, boolean arrange, long blockSamples)
      implements Serializable {
    Iterator<byte[]> packRows(TrainingRows.Layout layout, Iterator<InternalRow> rows) {
      TrainingRows.Cursor row = new TrainingRows.Cursor(layout, rows);
      Fit groups = fit.get();
      return pack(
          builder -> {
            boolean more = row.next();
            int group = more && row.isUsable() ? groups.numberOf(row.group) : -1;
            if (group >= 0) {
              builder.add(group, row.point, 0, row.weight);
            }
            return more;
          });
    }

    Iterator<byte[]> packBlocks(Iterator<byte[]> blocks) {
      return pack(
          builder -> {
            boolean more = blocks.hasNext();
            if (more) {
              builder.add(Bytes.read(blocks.next(), Block.class));
            }
            return more;
          });
    }

    /** {@code feed} adds the next item, or returns false if there is none. */
    private Iterator<byte[]> pack(Predicate<Block.Builder> feed) {
      return Stream.generate(() -> fill(feed))
          .takeWhile(block -> block.size() > 0)
          .map(block -> Bytes.of(arrange ? block.arrange(fit.get()) : block))
          .iterator();
    }

    private Block fill(Predicate<Block.Builder> feed) {
      Block.Builder builder = new Block.Builder(fit.get(), bin);
      boolean more = true;
      while (more && builder.size() < blockSamples) {
        more = feed.test(builder);
      }
      return builder.build();
    }
  }
}
