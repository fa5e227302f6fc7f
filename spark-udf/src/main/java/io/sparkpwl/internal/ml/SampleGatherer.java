package io.sparkpwl.internal.ml;

import java.io.Serializable;
import java.util.Arrays;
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
      SparkSession spark, FittedGroups fit, TrainingRows rows, long count, boolean bin) {
    long limit = KdeSettings.broadcastSize(spark);
    long bytes = fit.bytesOf(count);
    long blockBytes = Math.max(LEAST_BLOCK_BYTES, Math.min(MOST_BLOCK_BYTES, limit));
    Shipped<FittedGroups> shipped = new Shipped<>(spark, FittedGroups.class, fit);
    Packer packer = new Packer(shipped, bin, bytes > limit, blockBytes / fit.bytesOf(1));
    long partitions = Math.max(spark.sparkContext().defaultParallelism(), bytes / blockBytes + 1);
    JavaRDD<InternalRow> source =
        partitions < rows.rdd().getNumPartitions()
            ? rows.rdd().coalesce((int) partitions)
            : rows.rdd();
    TrainingRows.Layout layout = rows.layout();
    JavaRDD<byte[]> blocks = typed(source.mapPartitions(part -> packer.packRows(layout, part)));
    if (bytes <= limit) {
      return collect(fit, blocks, bin, limit);
    }
    long packed = persist(shipped, blocks);
    // Bins and ties recur from block to block, so merging pays for as long as it halves the size.
    for (boolean shrinks = bin || packed <= bytes / 2;
        packed > limit && shrinks && blocks.getNumPartitions() > 1;
        shrinks = packed <= bytes / 2) {
      JavaRDD<byte[]> unmerged = blocks;
      int fewer = Math.max(1, blocks.getNumPartitions() / PARTITIONS_PER_MERGE);
      blocks = typed(unmerged.repartition(fewer).mapPartitions(packer::packBlocks));
      bytes = packed;
      packed = persist(shipped, blocks);
      unmerged.unpersist(false);
    }
    if (packed > limit) {
      return new DistributedStore(spark, shipped, blocks, packed, limit);
    }
    SampleStore store = collect(fit, blocks, bin, limit);
    blocks.unpersist(false);
    return store;
  }

  /** Spark stores a known byte[] with Kryo. Java's serializer would hold a hundred in memory. */
  private static JavaRDD<byte[]> typed(JavaRDD<byte[]> blocks) {
    return blocks.rdd().retag(byte[].class).toJavaRDD();
  }

  /** On disk, since Spark's memory store takes 16 blocks before it first checks their size. */
  private static long persist(Shipped<FittedGroups> fit, JavaRDD<byte[]> blocks) {
    double[] totals =
        blocks
            .persist(StorageLevel.DISK_ONLY())
            .map(block -> totals(fit.get(), Bytes.read(block, Block.class)))
            .fold(new double[fit.get().groups.size() + 1], Grids::add);
    requireSameRows(fit.get(), totals);
    return fit.get().bytesOf((long) totals[totals.length - 1]);
  }

  /** Each group's weight, and then the number of samples. */
  private static double[] totals(FittedGroups fit, Block block) {
    double[] totals = new double[fit.groups.size() + 1];
    block
        .samples()
        .forEach((group, points) -> totals[group] = Arrays.stream(points.weights()).sum());
    totals[totals.length - 1] = (double) block.size();
    return totals;
  }

  /** The first pass gave the weights that normalise the density, so this one must agree. */
  private static void requireSameRows(FittedGroups fit, double[] totals) {
    for (int number = 0; number < fit.groups.size(); number++) {
      Group group = fit.groups.get(number);
      double rounding = 1e-12 + 0x1p-51 * (double) group.rows;
      if (!(Math.abs(totals[number] / group.weight() - 1) <= rounding)) {
        throw new IllegalArgumentException(
            "The training rows changed between the two passes over them. Cache or checkpoint them.");
      }
    }
  }

  private static SampleStore collect(
      FittedGroups fit, JavaRDD<byte[]> blocks, boolean bin, long limit) {
    Block.Builder all = new Block.Builder(fit, bin);
    blocks.collect().forEach(bytes -> all.add(Bytes.read(bytes, Block.class)));
    Block block = all.build();
    requireSameRows(fit, totals(fit, block));
    return new BroadcastStore(new LocalSamples(fit, block.arrange(fit), limit));
  }

  /** Cuts a partition into blocks, holding one at a time. */
  private record Packer(Shipped<FittedGroups> fit, boolean bin, boolean arrange, long blockSamples)
      implements Serializable {
    Iterator<byte[]> packRows(TrainingRows.Layout layout, Iterator<InternalRow> rows) {
      TrainingRows.Cursor row = new TrainingRows.Cursor(layout, rows);
      FittedGroups groups = fit.get();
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
      // Packing takes several times a block's size, which a small executor does not have.
      long most =
          Math.min(blockSamples, Runtime.getRuntime().maxMemory() / 128 / fit.get().bytesOf(1));
      boolean more = true;
      while (more && builder.size() < most) {
        more = feed.test(builder);
      }
      return builder.build();
    }
  }
}
