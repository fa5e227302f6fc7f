package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SampleTree;

/** The kernels' weight below one query on a line, from a walk of the tree from left to right. */
public final class CdfWalk implements LineQuadrature.Points {
  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final DensityKernel kernel;
  private final double query;
  private final int omitted;
  private final double error;
  private double below;

  private CdfWalk(SampleTree tree, LineQuadrature quadrature, double query, int omitted) {
    this.tree = tree;
    this.quadrature = quadrature;
    this.query = query;
    this.omitted = omitted;
    kernel = tree.spec.kernel();
    error = tree.spec.tolerance() / 16;
  }

  /** Σ weight × the kernel's cdf, over all samples but the omitted one. */
  public static double below(
      SampleTree tree, LineQuadrature quadrature, double query, int omitted) {
    CdfWalk walk = new CdfWalk(tree, quadrature, query, omitted);
    walk.visit(0);
    return walk.below;
  }

  private void visit(int node) {
    if (!tree.holds(node, omitted) && addSummary(node)) {
      return;
    }
    if (tree.isLeaf(node)) {
      quadrature.samples(node, query, omitted, this);
    } else {
      visit(tree.left(node));
      visit(tree.right(node));
    }
  }

  private boolean addSummary(int node) {
    double gapBelow = quadrature.offset(query, tree.hi[node]);
    double gapAbove = -quadrature.offset(query, tree.lo[node]);
    if (gapBelow > 0 && kernel.tail(gapBelow) <= error) {
      below += tree.weight(node);
    } else if (quadrature.isAccurate(node, query, query, error)) {
      quadrature.rule(node, query, this);
    } else {
      // Relative to the sum so far, so that a small cdf keeps its digits.
      return gapAbove > 0 && kernel.tail(gapAbove) <= error * (below / tree.weight(0));
    }
    return true;
  }

  @Override
  public void accept(double offset, double weight) {
    below += weight * kernel.cdf(offset);
  }
}
