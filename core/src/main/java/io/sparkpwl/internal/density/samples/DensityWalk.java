package io.sparkpwl.internal.density.samples;

/**
 * One query's sum, in logarithms, from a walk of the tree that visits the nearer child first. It is
 * right at any distance, and so is the path that all the faster ones fall back on.
 */
public final class DensityWalk {
  private final SampleTree tree;
  private final double[] query;
  private final int omitted;
  private final double error;
  private final double logErrorPerWeight;
  private final double[] corner;
  private final double[] scratch;

  /** The sum is scaled × e^shift. */
  private double shift = Double.NEGATIVE_INFINITY;

  private double scaled;

  /** A log profile at which all the samples together would be within the error. */
  private double negligible = Double.NEGATIVE_INFINITY;

  private DensityWalk(SampleTree tree, double[] query, int omitted) {
    this.tree = tree;
    this.query = query;
    this.omitted = omitted;
    error = tree.spec.tolerance() / 4;
    logErrorPerWeight = Math.log(error) - Math.log(tree.weight(0));
    corner = new double[query.length];
    scratch = new double[query.length];
  }

  /** log Σ weight × profile over all samples but the omitted one, within half the tolerance. */
  public static double logSum(SampleTree tree, double[] query, int omitted) {
    DensityWalk walk = new DensityWalk(tree, query, omitted);
    walk.visit(0, walk.logNearest(0));
    return walk.logSum();
  }

  private double logSum() {
    return shift + Math.log(scaled);
  }

  private void visit(int node, double logNearest) {
    if (logNearest <= negligible) {
      return;
    }
    if (!tree.holds(node, omitted) && logNearest - logFarthest(node) <= error) {
      add(logNearest, tree.weight(node));
    } else if (tree.isLeaf(node)) {
      addSamples(node);
    } else {
      visitChildren(tree.left(node), tree.right(node));
      return;
    }
    negligible = logSum() + logErrorPerWeight;
  }

  private void visitChildren(int left, int right) {
    double logLeft = logNearest(left);
    double logRight = logNearest(right);
    if (logLeft >= logRight) {
      visit(left, logLeft);
      visit(right, logRight);
    } else {
      visit(right, logRight);
      visit(left, logLeft);
    }
  }

  private void addSamples(int leaf) {
    for (int sample = tree.from(leaf); sample < tree.to(leaf); sample++) {
      if (sample != omitted) {
        add(
            tree.spec.logProfile(query, tree.coordinates, sample * query.length, scratch),
            tree.weights[sample]);
      }
    }
  }

  private void add(double logProfile, double weight) {
    if (logProfile > negligible) {
      double term = weight == 1 ? logProfile : logProfile + Math.log(weight);
      if (term > shift) {
        scaled = scaled * Math.exp(shift - term) + 1;
        shift = term;
      } else {
        scaled += Math.exp(term - shift);
      }
    }
  }

  private double logNearest(int node) {
    for (int k = 0, at = node * query.length; k < query.length; k++, at++) {
      corner[k] = Math.min(tree.hi[at], Math.max(tree.lo[at], query[k]));
    }
    return tree.spec.logProfile(query, corner, 0, scratch);
  }

  private double logFarthest(int node) {
    for (int k = 0, at = node * query.length; k < query.length; k++, at++) {
      corner[k] = query[k] - tree.lo[at] > tree.hi[at] - query[k] ? tree.lo[at] : tree.hi[at];
    }
    return tree.spec.logProfile(query, corner, 0, scratch);
  }
}
