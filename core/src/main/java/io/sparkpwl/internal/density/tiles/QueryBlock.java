package io.sparkpwl.internal.density.tiles;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;

/** Bounds on the kernel between one block of queries and the nodes of a tree. It is reused. */
final class QueryBlock {
  private static final double ROUNDING_MARGIN = 1 + 1e-9;

  private final SampleTree tree;
  private final DensityKernel kernel;
  private final double[] units;
  private final int dimensions;
  private final double[] lo;
  private final double[] hi;
  private final double[] offsets;

  private final double[] queries;

  /** The block's queries, column by column. */
  private final double[][] columns;

  /** For each query, the log profile at which all the samples together would not matter to it. */
  private final double[] negligible = new double[BLOCK_SIZE];

  /**
   * For each query, a squared distance at which a node did not matter. A radial kernel need not be
   * evaluated for one that lies farther.
   */
  private final double[] tooFar = new double[BLOCK_SIZE];

  private final double[] squares = new double[BLOCK_SIZE];

  private int count;

  /** Neighbouring tiles tend to matter to the same query, so it is asked first. */
  private int lastInterested;

  QueryBlock(SampleTree tree, double[] queries) {
    this.tree = tree;
    this.queries = queries;
    kernel = tree.spec.kernel();
    units = tree.spec.units();
    dimensions = tree.dimensions;
    lo = new double[dimensions];
    hi = new double[dimensions];
    offsets = new double[dimensions];
    columns = new double[dimensions][BLOCK_SIZE];
  }

  /** Takes the queries in [from, to), each of which may lose {@code error} times its mean. */
  void moveTo(int from, int to, double[] means, double error) {
    Arrays.fill(tooFar, Double.POSITIVE_INFINITY);
    count = to - from;
    lastInterested = 0;
    for (int k = 0; k < dimensions; k++) {
      lo[k] = Double.POSITIVE_INFINITY;
      hi[k] = Double.NEGATIVE_INFINITY;
      for (int query = from; query < to; query++) {
        double x = queries[query * dimensions + k];
        columns[k][query - from] = x;
        lo[k] = Math.min(lo[k], x);
        hi[k] = Math.max(hi[k], x);
      }
    }
    for (int i = 0; i < count; i++) {
      negligible[i] = Math.log(error * means[from + i]);
    }
  }

  /** Whether the block is so much wider than the kernel that its queries share few tiles. */
  boolean isScattered() {
    double side = 0;
    for (int k = 0; k < dimensions; k++) {
      side = Math.max(side, (hi[k] - lo[k]) / units[k]);
    }
    return kernel.logProfile(side / 6) < -12;
  }

  /** The greatest log profile between the block's box and the node's. */
  double logNearest(int node) {
    for (int k = 0, at = node * dimensions; k < dimensions; k++, at++) {
      offsets[k] = gap(lo[k] - tree.hi[at], tree.lo[at] - hi[k]) / units[k];
    }
    return kernel.logAt(offsets);
  }

  /** The least log profile between the block's box and the node's. */
  double logFarthest(int node) {
    for (int k = 0, at = node * dimensions; k < dimensions; k++, at++) {
      offsets[k] = Math.max(hi[k] - tree.lo[at], tree.hi[at] - lo[k]) / units[k];
    }
    return kernel.logAt(offsets);
  }

  /** Tighter than {@link #logNearest}: with many columns, most of a box is empty corners. */
  boolean mattersToAQuery(int node) {
    if (mattersTo(lastInterested, node)) {
      return true;
    }
    Arrays.fill(squares, 0);
    for (int k = 0, at = node * dimensions; k < dimensions; k++, at++) {
      addSquares(columns[k], tree.lo[at], tree.hi[at], units[k], squares);
    }
    for (int i = 0; i < count; i++) {
      if (squares[i] > tooFar[i]) {
        continue;
      }
      if (mattersTo(i, node)) {
        lastInterested = i;
        return true;
      }
      if (!kernel.isProduct()) {
        tooFar[i] = squares[i] * ROUNDING_MARGIN;
      }
    }
    return false;
  }

  private boolean mattersTo(int query, int node) {
    for (int k = 0, at = node * dimensions; k < dimensions; k++, at++) {
      double x = columns[k][query];
      offsets[k] = gap(x - tree.hi[at], tree.lo[at] - x) / units[k];
    }
    return kernel.logAt(offsets) > negligible[query];
  }

  /** Adds each query's squared offset from [lo, hi], with no branch or division to hold up SIMD. */
  private static void addSquares(
      double[] column, double lo, double hi, double unit, double[] squares) {
    double half = 0.5 / unit;
    for (int i = 0; i < BLOCK_SIZE; i++) {
      double above = (column[i] - hi) * half;
      double below = (lo - column[i]) * half;
      double offset = (above + Math.abs(above)) + (below + Math.abs(below));
      squares[i] += offset * offset;
    }
  }

  /** The positive one of two numbers, or 0, without a branch or Math.max's care for NaN. */
  private static double gap(double above, double below) {
    long a = Double.doubleToRawLongBits(above);
    long b = Double.doubleToRawLongBits(below);
    return Double.longBitsToDouble((a & ~(a >> 63)) | (b & ~(b >> 63)));
  }
}
