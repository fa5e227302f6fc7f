package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.DensityWalk;
import io.sparkpwl.internal.density.samples.SampleTree;

/** One query's sum on a line, from the quadrature rules of the nodes, the nearer ones first. */
public final class LineWalk implements LineQuadrature.Points {
  /** Below this share of the weight, terms may have underflowed. */
  private static final double LEAST_SHARE = 1e-280;

  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final DensityKernel kernel;
  private final double query;
  private final int omitted;
  private final double error;

  /** The sum is scaled × e^shift. A compact kernel cannot underflow, and needs no shift. */
  private double shift;

  private double scaled;

  private LineWalk(SampleTree tree, LineQuadrature quadrature, double query, int omitted) {
    this.tree = tree;
    this.quadrature = quadrature;
    this.query = query;
    this.omitted = omitted;
    kernel = tree.spec.kernel();
    error = tree.spec.tolerance() / 4;
    shift = kernel.isCompact() ? 0 : -Double.MAX_VALUE;
  }

  /** log Σ weight × profile over all samples but the omitted one, within half the tolerance. */
  public static double logSum(
      SampleTree tree, LineQuadrature quadrature, double query, int omitted) {
    LineWalk walk = new LineWalk(tree, quadrature, query, omitted);
    walk.visit(0);
    return walk.kernel.isCompact() || walk.scaled > LEAST_SHARE * Math.max(1, tree.weight(0))
        ? walk.shift + Math.log(walk.scaled)
        : DensityWalk.logSum(tree, new double[] {query}, omitted);
  }

  private void visit(int node) {
    double allowed = allowedError(Math.max(0, quadrature.gap(node, query, query)));
    if (allowed >= 1) {
      return;
    }
    if (!tree.holds(node, omitted) && quadrature.isAccurate(node, query, query, allowed)) {
      quadrature.rule(node, query, this);
    } else if (tree.isLeaf(node)) {
      quadrature.samples(node, query, omitted, this);
    } else {
      int left = tree.left(node);
      int right = tree.right(node);
      boolean leftFirst = query - tree.hi[left] <= tree.lo[right] - query;
      visit(leftFirst ? left : right);
      visit(leftFirst ? right : left);
    }
  }

  /** A node's relative error may be large where all the weight would add little to the sum. */
  private double allowedError(double gap) {
    if (kernel.isCompact()) {
      return gap < 1 ? error : 1;
    }
    double most = Math.exp(kernel.logProfile(gap) - shift);
    return most == 0 ? 1 : error * Math.max(1, scaled / tree.weight(0) / most);
  }

  @Override
  public void accept(double offset, double weight) {
    if (kernel.isCompact()) {
      scaled += weight * kernel.profile(Math.abs(offset));
      return;
    }
    double logProfile = kernel.logProfile(Math.abs(offset));
    if (logProfile > shift) {
      scaled = scaled * Math.exp(shift - logProfile) + weight;
      shift = logProfile;
    } else {
      scaled += weight * Math.exp(logProfile - shift);
    }
  }
}
