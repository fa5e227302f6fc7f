package io.sparkpwl.internal.density.tiles;

import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;

/**
 * The box around a block of queries. One look at it settles most nodes for the whole block, at a
 * fraction of the cost of measuring each query. It is reused.
 */
final class BlockBox {
  private final SampleTree tree;
  private final double[] perUnit;
  private final double[] lo;
  private final double[] hi;
  private double diagonal;

  // The least and the greatest squared distance to the node that was measured last, in units.
  double nearest;
  double farthest;

  /** Whether that node is so large that the block's queries see it much alike. */
  boolean smallerThanNode;

  BlockBox(SampleTree tree) {
    this.tree = tree;
    perUnit = Arrays.stream(tree.spec.units()).map(unit -> 1 / unit).toArray();
    lo = new double[tree.dimensions];
    hi = new double[tree.dimensions];
  }

  /** Takes the queries numbered from {@code from} up to {@code to}. */
  void moveTo(double[] queries, int from, int to) {
    diagonal = 0;
    for (int k = 0; k < lo.length; k++) {
      lo[k] = Double.POSITIVE_INFINITY;
      hi[k] = Double.NEGATIVE_INFINITY;
      for (int at = from * lo.length + k; at < to * lo.length; at += lo.length) {
        lo[k] = Math.min(lo[k], queries[at]);
        hi[k] = Math.max(hi[k], queries[at]);
      }
      double side = (hi[k] - lo[k]) * perUnit[k];
      diagonal += side * side;
    }
  }

  /** An overflow gives NaN or infinity, which settle nothing wrongly. */
  void measure(int node) {
    double least = 0;
    double greatest = 0;
    double ofNode = 0;
    for (int k = 0, at = node * lo.length; k < lo.length; k++, at++) {
      double below = (tree.lo[at] - hi[k]) * perUnit[k];
      double above = (lo[k] - tree.hi[at]) * perUnit[k];
      // Math.max is slow, and a branch here is mispredicted. At most one of the two is positive.
      double gap = ((below + Math.abs(below)) + (above + Math.abs(above))) / 2;
      double span = (Math.abs(below - above) - (below + above)) / 2;
      double side = (tree.hi[at] - tree.lo[at]) * perUnit[k];
      least += gap * gap;
      greatest += span * span;
      ofNode += side * side;
    }
    nearest = least;
    farthest = greatest;
    smallerThanNode = diagonal < ofNode;
  }
}
