package io.sparkpwl.internal.score;

import java.io.Serial;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.util.AccumulatorV2;

/** How many rows go to each block. A retry may count some twice, which only skews the tasks. */
final class BlockLoad extends AccumulatorV2<Integer, long[]> {
  @Serial private static final long serialVersionUID = 1;

  private final long[] rows;

  BlockLoad(int blocks) {
    rows = new long[blocks];
  }

  void count(int block) {
    rows[block]++;
  }

  /**
   * Where each task's routes start, and then where the last one's end. Light blocks share a task,
   * and a crowded block's lanes are shared between several.
   */
  int[] cutIntoTasks(int lanes, int leastTasks) {
    long total = Arrays.stream(rows).sum();
    long target = Math.max(1, Math.min(1 << 22, total / leastTasks));
    IntStream.Builder starts = IntStream.builder();
    long inTask = Long.MAX_VALUE / 2;
    for (int block = 0; block < rows.length; block++) {
      int shares = (int) Math.max(1, Math.min(lanes, rows[block] / target));
      if (shares > 1 || inTask + rows[block] / 2 > target) {
        for (int share = 0; share < shares; share++) {
          starts.add(block * lanes + share * lanes / shares);
        }
        inTask = 0;
      }
      inTask += rows[block];
    }
    return starts.add(rows.length * lanes).build().toArray();
  }

  @Override
  public void add(Integer block) {
    count(block);
  }

  @Override
  public void merge(AccumulatorV2<Integer, long[]> other) {
    long[] more = other.value();
    Arrays.setAll(rows, block -> rows[block] + more[block]);
  }

  @Override
  public long[] value() {
    return rows;
  }

  @Override
  public boolean isZero() {
    return Arrays.stream(rows).allMatch(count -> count == 0);
  }

  @Override
  public void reset() {
    Arrays.fill(rows, 0);
  }

  @Override
  public BlockLoad copy() {
    BlockLoad copy = new BlockLoad(rows.length);
    copy.merge(this);
    return copy;
  }
}
