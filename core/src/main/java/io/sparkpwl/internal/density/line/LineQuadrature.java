package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SampleTree;

/**
 * In one dimension, each node of a tree as two weighted points that have its first four moments:
 * the Gauss rule of its samples. It is exact for a kernel that is a cubic over the node, so a sum
 * opens only the nodes that hold a kink or a jump, and takes O(log n).
 */
public final class LineQuadrature {
  /** Takes the points that stand for the samples. */
  interface Points {
    /** {@code offset} is (origin − point) / h. */
    void accept(double offset, double weight);
  }

  private final SampleTree tree;
  private final DensityKernel kernel;
  private final double unit;

  /** Two for each node, as fractions of its width, which keep their digits far from 0. */
  private final double[] places;

  private final double[] weights;

  public LineQuadrature(SampleTree tree) {
    this.tree = tree;
    kernel = tree.spec.kernel();
    unit = tree.spec.units()[0];
    places = new double[2 * tree.nodes()];
    weights = new double[2 * tree.nodes()];
    int most = SampleTree.leafSize(tree.spec);
    double[] x = new double[most];
    double[] w = new double[most];
    for (int node = tree.nodes() - 1; node >= 0; node--) {
      condense(node, x, w, parts(node, x, w));
    }
  }

  /** The node's samples, or its children's rules, as fractions of its width and its weight. */
  private int parts(int node, double[] x, double[] w) {
    double lo = tree.lo[node];
    double width = Math.max(tree.hi[node] - lo, Double.MIN_VALUE);
    int count = tree.isLeaf(node) ? tree.to(node) - tree.from(node) : 4;
    for (int i = 0; i < count; i++) {
      if (tree.isLeaf(node)) {
        x[i] = (tree.coordinates[tree.from(node) + i] - lo) / width;
        w[i] = tree.weights[tree.from(node) + i] / tree.weight(node);
      } else {
        int child = i < 2 ? tree.left(node) : tree.right(node);
        int point = 2 * child + i % 2;
        x[i] = (tree.lo[child] - lo + places[point] * (tree.hi[child] - tree.lo[child])) / width;
        w[i] = weights[point] / tree.weight(node);
      }
    }
    return count;
  }

  private void condense(int node, double[] x, double[] w, int count) {
    GaussRule rule = GaussRule.of(x, w, count);
    places[2 * node] = rule.outer();
    places[2 * node + 1] = rule.inner();
    weights[2 * node] = tree.weight(node) * rule.outerShare();
    weights[2 * node + 1] = tree.weight(node) * (1 - rule.outerShare());
  }

  /** (origin − x) / h. */
  double offset(double origin, double x) {
    return (origin - x) / unit;
  }

  /** The units between a node and [first, last]; not positive if they overlap. */
  double gap(int node, double first, double last) {
    return Math.max(first - tree.hi[node], tree.lo[node] - last) / unit;
  }

  /** Whether the node's rule has at most this relative error for every query in [first, last]. */
  boolean isAccurate(int node, double first, double last, double error) {
    double near = gap(node, first, last);
    double far = Math.max(last - tree.lo[node], tree.hi[node] - first) / unit;
    if ((near < 0 && !kernel.isSmooth()) || (far >= 1 && kernel.isCompact())) {
      return false;
    }
    near = Math.max(near, 0);
    double radius = offset(tree.hi[node], tree.lo[node]) / 2;
    double derivative = Math.max(kernel.fourthDerivative(near), kernel.fourthDerivative(far));
    double bound = derivative * (radius * radius) * (radius * radius) / 96;
    return bound <= error
        && (kernel.isCompact()
            || bound * Math.exp(kernel.logProfile(near) - kernel.logProfile(far)) <= error);
  }

  /** Gives the node's two points. */
  void rule(int node, double origin, Points points) {
    double largest = offset(origin, tree.lo[node]);
    double smallest = offset(origin, tree.hi[node]);
    for (int point = 2 * node; point < 2 * node + 2; point++) {
      double offset = largest - places[point] * (largest - smallest);
      // Rounding must not carry a point over a compact kernel's edge.
      points.accept(Math.min(largest, Math.max(smallest, offset)), weights[point]);
    }
  }

  /** Gives a leaf's samples, but for the omitted one. */
  void samples(int leaf, double origin, int omitted, Points points) {
    for (int sample = tree.from(leaf); sample < tree.to(leaf); sample++) {
      if (sample != omitted) {
        points.accept(offset(origin, tree.coordinates[sample]), tree.weights[sample]);
      }
    }
  }

  /**
   * Gives points, about {@code first}, that stand for the samples for every query in [first, last]:
   * within this relative error, and a further e^negligible for each unit of weight.
   */
  void gather(double first, double last, double error, double negligible, Points points) {
    gather(0, first, last, error, negligible, points);
  }

  private void gather(
      int node, double first, double last, double error, double negligible, Points points) {
    double slack = Math.exp(negligible - kernel.logProfile(Math.max(0, gap(node, first, last))));
    if (slack >= 1) {
      return;
    }
    if (isAccurate(node, first, last, Math.max(error, slack))) {
      rule(node, first, points);
    } else if (tree.isLeaf(node)) {
      samples(node, first, -1, points);
    } else {
      gather(tree.left(node), first, last, error, negligible, points);
      gather(tree.right(node), first, last, error, negligible, points);
    }
  }
}
