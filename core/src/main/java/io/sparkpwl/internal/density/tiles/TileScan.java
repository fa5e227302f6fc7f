package io.sparkpwl.internal.density.tiles;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;
import java.util.IntSummaryStatistics;

/**
 * Sums for many queries at once: blocks of neighbouring queries meet, in the pair kernel, the tiles
 * that matter to them.
 *
 * <p>Each round takes the tiles in a band of distances. What a block has summed so far is a lower
 * bound for it, which shows how far out the next band must go.
 */
public final class TileScan {
  /**
   * The shares of the tolerance for the pair kernel, the skipped tiles, and each of two more. They
   * leave 4% for the parts that a split density skips.
   */
  public static final double PAIR_SHARE = 0.8;

  private static final double SKIP_SHARE = 0.12;
  private static final double PLATEAU_SHARE = 0.02;
  private static final double UNDERFLOW_SHARE = 0.02;

  private static final double FIRST_BAND = -1;
  private static final double WIDEST_BAND = 24;
  private static final double LOG_UNDERFLOW = Math.log(PairKernel.UNDERFLOW);
  private static final int TILES_PER_CALL = 1 << 20;

  private final SampleTree tree;
  private final PairKernel pairs;
  private final DensityKernel kernel;
  private final double tolerance;
  private final double[] queries;
  private final int[] omitted;
  private final int[] blockStarts;
  private final double[] means;

  /** For each block, the log profile down to which it has met every tile. */
  private final double[] reached;

  private final int[] listStarts;
  private int[] list = new int[64];
  private int listed;

  // The block being listed.
  private final QueryBlock bounds;
  private int leastOmitted;
  private int greatestOmitted;
  private double plateau;

  private TileScan(SampleTree tree, PairKernel pairs, double[] queries, int[] omitted) {
    this.tree = tree;
    this.pairs = pairs;
    this.queries = queries;
    this.omitted = omitted;
    kernel = tree.spec.kernel();
    tolerance = tree.spec.tolerance();
    blockStarts = PairBatch.fullBlocks(omitted.length);
    means = new double[omitted.length];
    reached = new double[blockStarts.length - 1];
    Arrays.fill(reached, Double.POSITIVE_INFINITY);
    listStarts = new int[blockStarts.length];
    bounds = new QueryBlock(tree, queries);
  }

  /**
   * Each query's sum as a share of the tree's weight; NaN where it is better left to a {@link
   * DensityWalk}. The queries are in {@link KdOrder}, with a block for a leaf.
   */
  public static double[] meanProfiles(
      SampleTree tree, PairKernel pairs, double[] queries, int[] omitted) {
    TileScan scan = new TileScan(tree, pairs, queries, omitted);
    boolean more = true;
    while (more) {
      more = scan.round();
    }
    double least = 2 * PairKernel.UNDERFLOW / (UNDERFLOW_SHARE * scan.tolerance);
    for (int query = 0; query < omitted.length; query++) {
      if (scan.means[query] < least && !scan.kernel.isCompact()) {
        scan.means[query] = Double.NaN;
      }
    }
    return scan.means;
  }

  private boolean round() {
    boolean moved = false;
    for (int block = 0; block < reached.length; block++) {
      double floor = nextFloor(block);
      if (floor < reached[block]) {
        moved = true;
        listBand(block, floor);
      }
      listStarts[block + 1] = listed;
      if (listed > TILES_PER_CALL || (listed > 0 && block == reached.length - 1)) {
        Arrays.fill(listStarts, block + 1, listStarts.length, listed);
        pairs.addSums(new PairBatch(queries, omitted, blockStarts, listStarts, list), means);
        Arrays.fill(listStarts, 0);
        listed = 0;
      }
    }
    return moved;
  }

  private double nextFloor(int block) {
    if (reached[block] == Double.POSITIVE_INFINITY) {
      return kernel.isCompact() ? LOG_UNDERFLOW : FIRST_BAND;
    }
    double least = Double.POSITIVE_INFINITY;
    for (int query = blockStarts[block]; query < blockStarts[block + 1]; query++) {
      least = Math.min(least, means[query]);
    }
    double needed = Math.max(LOG_UNDERFLOW, Math.log(SKIP_SHARE * tolerance * least));
    return Math.max(needed, reached[block] - WIDEST_BAND);
  }

  private void listBand(int block, double floor) {
    int from = blockStarts[block];
    int to = blockStarts[block + 1];
    bounds.moveTo(from, to, means, SKIP_SHARE * tolerance);
    if (bounds.isScattered()) {
      Arrays.fill(means, from, to, Double.NaN);
      reached[block] = LOG_UNDERFLOW;
      return;
    }
    IntSummaryStatistics own =
        Arrays.stream(omitted, from, to).filter(s -> s >= 0).summaryStatistics();
    leastOmitted = own.getMin();
    greatestOmitted = own.getMax();
    plateau = 0;
    list(0, floor, reached[block]);
    for (int query = from; query < to; query++) {
      means[query] += plateau / tree.weight(0);
    }
    reached[block] = floor;
  }

  /** Lists the tiles whose greatest log profile is in (floor, ceiling], if a query needs them. */
  private void list(int node, double floor, double ceiling) {
    double logNearest = bounds.logNearest(node);
    if (logNearest <= floor) {
      return;
    }
    if (logNearest == 0
        && !omitsFrom(node)
        && bounds.logFarthest(node) >= -PLATEAU_SHARE * tolerance) {
      // The profile is 1 throughout, as inside a tophat.
      plateau += logNearest <= ceiling ? tree.weight(node) : 0;
    } else if (!tree.isLeaf(node)) {
      list(tree.left(node), floor, ceiling);
      list(tree.right(node), floor, ceiling);
    } else if (logNearest <= ceiling && bounds.mattersToAQuery(node)) {
      if (listed == list.length) {
        list = Arrays.copyOf(list, 2 * listed);
      }
      list[listed++] = tree.from(node) / Tiles.SIZE;
    }
  }

  private boolean omitsFrom(int node) {
    return tree.from(node) <= greatestOmitted && leastOmitted < tree.to(node);
  }
}
