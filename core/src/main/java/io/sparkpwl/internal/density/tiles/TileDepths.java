package io.sparkpwl.internal.density.tiles;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;

/**
 * Tightens the Gaussian's bound on a distant tile, most of whose weight lies well behind its faces.
 *
 * <p>Let a query be g from the box along each axis, and a sample a further e. Its profile is at
 * most exp(−g·e) times that of the box's nearest point. The mean of this factor is convex in g and
 * falls as g grows, so for |g| ≥ R it is greatest where g is R along a single axis.
 */
final class TileDepths {
  /** R, in units. At the usual tolerances, no nearer tile is faint. */
  private static final double DISTANCE = 4.5;

  /** For each tile, the most that it adds from R on, as a share of what its nearest point would. */
  private final double[] discounts;

  /** The logarithm of a usual tile's discount. */
  final double usualLogDiscount;

  TileDepths(SampleTree tree, Tiles tiles) {
    discounts = new double[tiles.count()];
    Arrays.fill(discounts, 1);
    if (tree.spec.kernel() == DensityKernel.GAUSSIAN) {
      for (int node = 0; node < tree.nodes(); node++) {
        if (tree.isLeaf(node)) {
          discounts[tree.from(node) / Tiles.SIZE] = discountOf(tree, node);
        }
      }
    }
    usualLogDiscount = Math.log(Arrays.stream(discounts).average().orElseThrow());
  }

  private static double discountOf(SampleTree tree, int leaf) {
    int d = tree.dimensions;
    double greatest = 0;
    for (int k = 0; k < d; k++) {
      double rate = DISTANCE / tree.spec.units()[k];
      double fromBelow = 0;
      double fromAbove = 0;
      for (int sample = tree.from(leaf); sample < tree.to(leaf); sample++) {
        double x = tree.coordinates[sample * d + k];
        fromBelow += tree.weights[sample] / atMostExp((x - tree.lo[leaf * d + k]) * rate);
        fromAbove += tree.weights[sample] / atMostExp((tree.hi[leaf * d + k] - x) * rate);
      }
      greatest = Math.max(greatest, Math.max(fromBelow, fromAbove));
    }
    return greatest / tree.weight(leaf);
  }

  private static double atMostExp(double x) {
    return 1 + x * (1 + x * (0.5 + x * (1.0 / 6)));
  }

  /** The tile's discount for a query whose nearest point of it has at least this size. */
  double discount(int tile, float size) {
    return size >= DISTANCE * DISTANCE ? discounts[tile] : 1;
  }
}
