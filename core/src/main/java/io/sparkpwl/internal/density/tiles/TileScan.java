package io.sparkpwl.internal.density.tiles;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.BoxKernel;
import io.sparkpwl.internal.backend.CentredPoints;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;

/**
 * Sums for many queries at once. A block of neighbouring queries goes down the tree together, with
 * a mask of those that each node still concerns. A query takes a node in the kernel's core from its
 * {@link NodeMoments}, and meets the other tiles that matter to it in the pair kernel.
 *
 * <p>Each round takes the tiles in a band of distances. What a query has summed so far is a lower
 * bound for it, which shows how far out its next band must go.
 */
public final class TileScan {
  /**
   * The shares of the tolerance for the pair kernel and the faint tiles together, for the tiles
   * beyond the last band, and two more. They leave 4% for the parts that a split density skips.
   */
  private static final double PAIR_AND_FAINT_SHARE = 0.91;

  private static final double FAR_SHARE = 0.03;
  static final double PLATEAU_SHARE = 0.015;
  private static final double UNDERFLOW_SHARE = 0.005;

  /** In units. Few tiles are wider, so floats that reach this far need no more of the tolerance. */
  private static final double AMPLE_FLOAT_REACH = 20;

  /** A tile is faint if this many like it would use up a query's share for them. */
  private static final double FAINT_TILES = 56;

  private static final double FIRST_BAND = -1;
  private static final double WIDEST_BAND = 24;
  private static final double LOG_UNDERFLOW = Math.log(PairKernel.UNDERFLOW);

  /** Enough to fill a GPU, and a fraction of a second on a CPU. */
  private static final int TILES_PER_CALL = 1 << 18;

  private final SampleTree tree;
  private final NodeMoments moments;
  private final TileDepths depths;
  private final BlockBox blockBox;
  private final PairKernel pairs;
  private final BoxKernel boxes;
  private final Runnable throwIfCancelled;
  private final DensityKernel kernel;
  private final double tolerance;
  private final double faintShare;
  private final double[] queries;
  private final int[] omitted;
  private final int[] blockStarts;
  private final double[] means;

  /** For each query, the log profile down to which it has met every tile. */
  private final double[] reached;

  /** For each query, a bound on the faint tiles that it has skipped. */
  private final double[] skipped;

  /** The log profile of a faint tile of the usual weight, less that of the last band's end. */
  private final double faintLead;

  private final int[] listStarts;
  private int[] list = new int[64];
  private int[] masks = new int[list.length];
  private int listed;
  private boolean firstRound = true;

  // The block being listed: its first query, and the sizes at which its queries' bands lie.
  private int first;
  private final float[] bandStarts = new float[BLOCK_SIZE];
  private final float[] bandEnds = new float[BLOCK_SIZE];
  private final float[] coreEnds = new float[BLOCK_SIZE];
  private final float[] faintStarts = new float[BLOCK_SIZE];
  private final double[] scratch;

  private TileScan(
      TiledTree tiled,
      double[] queries,
      int[] omitted,
      PairKernel pairs,
      BoxKernel boxes,
      Runnable throwIfCancelled) {
    this.queries = queries;
    this.omitted = omitted;
    this.pairs = pairs;
    this.boxes = boxes;
    this.throwIfCancelled = throwIfCancelled;
    tree = tiled.tree;
    moments = tiled.moments;
    depths = tiled.depths;
    blockBox = new BlockBox(tree);
    kernel = tree.spec.kernel();
    tolerance = tree.spec.tolerance();
    faintShare = PAIR_AND_FAINT_SHARE - pairShare(tree.spec);
    blockStarts = PairBatch.fullBlocks(omitted.length);
    means = new double[omitted.length];
    reached = new double[omitted.length];
    skipped = new double[omitted.length];
    faintLead =
        Math.log(faintShare / FAR_SHARE * tiled.tiles.count() / FAINT_TILES)
            - depths.usualLogDiscount;
    listStarts = new int[blockStarts.length];
    scratch = new double[tree.dimensions];
    Arrays.fill(coreEnds, Math.max(0, Math.nextDown((float) moments.coreSize)));
  }

  /**
   * Each query's sum as a share of the tree's weight; NaN where it is so small that it needs a
   * {@link DensityWalk}. The queries are in {@link KdOrder}, with a block for a leaf. A query's
   * error is within the tolerance of its sum and its floor.
   */
  public static double[] meanProfiles(
      TiledTree tiled,
      double[] queries,
      int[] omitted,
      double[] floors,
      Backend backend,
      Runnable throwIfCancelled) {
    DensityKernel kernel = tiled.tree.spec.kernel();
    double pairError = pairShare(tiled.tree.spec) * tiled.tree.spec.tolerance();
    try (PairKernel pairs = backend.prepare(tiled.tiles, kernel, pairError)) {
      BoxKernel boxes = backend.boxes(kernel, tiled.tiles.units());
      return new TileScan(tiled, queries, omitted, pairs, boxes, throwIfCancelled).run(floors);
    }
  }

  /** As little as lets the pair kernel use floats, since the rest pays for skipping tiles. */
  private static double pairShare(SumSpec spec) {
    for (double share : new double[] {0.5, 0.6, 0.7}) {
      double error = share * spec.tolerance();
      if (CentredPoints.floatReach(spec.kernel(), spec.dimensions(), error) >= AMPLE_FLOAT_REACH) {
        return share;
      }
    }
    return 0.8;
  }

  private double[] run(double[] floors) {
    System.arraycopy(floors, 0, means, 0, means.length);
    while (round() && !kernel.isCompact()) {
      firstRound = false;
    }
    double least = 2 * PairKernel.UNDERFLOW / (UNDERFLOW_SHARE * tolerance);
    for (int query = 0; query < means.length; query++) {
      if (means[query] < least && !kernel.isCompact()) {
        means[query] = Double.NaN;
      }
      means[query] = Math.max(0, means[query] - floors[query]);
    }
    return means;
  }

  private boolean round() {
    boolean moved = false;
    int blocks = blockStarts.length - 1;
    for (int block = 0; block < blocks; block++) {
      first = blockStarts[block];
      int mask = nextBands(blockStarts[block + 1] - first);
      if (mask != 0) {
        moved = true;
        throwIfCancelled.run();
        boxes.moveTo(queries, first, blockStarts[block + 1]);
        if (kernel.isCompact()) {
          blockBox.moveTo(queries, first, blockStarts[block + 1]);
          listByBlock(0, mask);
        } else {
          list(0, mask);
        }
      }
      listStarts[block + 1] = listed;
      if (listed > TILES_PER_CALL || (listed > 0 && block == blocks - 1)) {
        Arrays.fill(listStarts, block + 1, listStarts.length, listed);
        pairs.addSums(new PairBatch(queries, omitted, blockStarts, listStarts, list, masks), means);
        Arrays.fill(listStarts, 0);
        listed = 0;
      }
    }
    return moved;
  }

  /** Sets the bands of the block's queries, and returns a mask of those that need one. */
  private int nextBands(int count) {
    if (firstRound) {
      double floor = kernel.isCompact() ? LOG_UNDERFLOW : FIRST_BAND;
      Arrays.fill(reached, first, first + count, floor);
      Arrays.fill(bandEnds, sizeAt(floor));
      return PairBatch.maskOf(count);
    }
    int mask = 0;
    for (int i = 0, query = first; i < count; i++, query++) {
      double needed = Math.max(LOG_UNDERFLOW, Math.log(FAR_SHARE * tolerance * means[query]));
      if (needed < reached[query]) {
        mask |= 1 << i;
        bandStarts[i] = sizeAt(reached[query]);
        reached[query] = Math.max(needed, reached[query] - WIDEST_BAND);
        bandEnds[i] = sizeAt(reached[query]);
        faintStarts[i] = sizeAt(Math.min(FIRST_BAND, needed + faintLead));
      }
    }
    return mask;
  }

  private float sizeAt(double logProfile) {
    return Math.nextUp((float) kernel.sizeAt(logProfile));
  }

  /** As {@link #list}, for a compact kernel, which measures its queries only near their rims. */
  private void listByBlock(int node, int all) {
    blockBox.measure(node);
    if (blockBox.nearest > bandEnds[0]) {
      return;
    }
    int mask = all;
    if (blockBox.farthest < coreEnds[0] && moments.fitsInCore(node)) {
      mask &= ~addWhole(node, mask);
    }
    if (mask == all && blockBox.smallerThanNode && !tree.isLeaf(node)) {
      listByBlock(tree.left(node), all);
      listByBlock(tree.right(node), all);
    } else if (mask != 0) {
      list(node, mask);
    }
  }

  /** Lists the node's tiles for those of these queries in whose bands their nearest points lie. */
  private void list(int node, int candidates) {
    boolean leaf = tree.isLeaf(node);
    if (!leaf && !firstRound && isHardlyWorthMeasuring(node, candidates)) {
      list(tree.left(node), candidates);
      list(tree.right(node), candidates);
      return;
    }
    int at = node * tree.dimensions;
    boxes.measureNearest(tree.lo, tree.hi, at, candidates);
    int mask = boxes.below(bandEnds, candidates);
    if (leaf && !firstRound && mask != 0) {
      mask &= ~boxes.below(bandStarts, mask);
      mask &= ~skipFaint(node, mask & ~boxes.below(faintStarts, mask));
    }
    // The core is within the first band, so later rounds pass over its tiles anyway.
    if (firstRound && mask != 0 && moments.fitsInCore(node)) {
      boxes.measureFarthest(tree.lo, tree.hi, at, mask);
      mask &= ~addWhole(node, boxes.below(coreEnds, mask));
    }
    if (mask == 0) {
      return;
    }
    if (leaf) {
      listTile(tree.from(node) / Tiles.SIZE, mask);
    } else {
      list(tree.left(node), mask);
      list(tree.right(node), mask);
    }
  }

  /** One of many queries nearly always needs a node of a few tiles, whose parent they reached. */
  private boolean isHardlyWorthMeasuring(int node, int candidates) {
    return tree.to(node) - tree.from(node) <= 4 * Tiles.SIZE
        && Integer.bitCount(candidates) > BLOCK_SIZE / 4;
  }

  /** Adds the node for these queries, but for any that omits a sample of it; returns the rest. */
  private int addWhole(int node, int mask) {
    double share = tree.weight(node) / tree.weight(0);
    int added = mask;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int query = first + Integer.numberOfTrailingZeros(rest);
      if (tree.holds(node, omitted[query])) {
        added &= ~Integer.lowestOneBit(rest);
      } else {
        means[query] += share * moments.meanProfile(node, queries, query * scratch.length, scratch);
      }
    }
    return added;
  }

  /** Returns those of these queries that can afford to lose the tile, and charges them for it. */
  private int skipFaint(int leaf, int mask) {
    double share = tree.weight(leaf) / tree.weight(0);
    int tile = tree.from(leaf) / Tiles.SIZE;
    int skipping = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int i = Integer.numberOfTrailingZeros(rest);
      float size = boxes.size(i);
      double total =
          skipped[first + i] + share * depths.discount(tile, size) * kernel.profileOfSize(size);
      if (total <= faintShare * tolerance * means[first + i]) {
        skipped[first + i] = total;
        skipping |= 1 << i;
      }
    }
    return skipping;
  }

  private void listTile(int tile, int mask) {
    if (listed == list.length) {
      list = Arrays.copyOf(list, 2 * listed);
      masks = Arrays.copyOf(masks, 2 * listed);
    }
    list[listed] = tile;
    masks[listed++] = mask;
  }
}
