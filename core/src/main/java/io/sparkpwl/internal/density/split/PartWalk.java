package io.sparkpwl.internal.density.split;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Takes queries to the parts of a {@link SplitDensity}: first to their own, and then outwards. What
 * a query has summed so far is a lower bound, which shows whether a farther box can matter to it.
 */
final class PartWalk {
  /** The share of the tolerance for all the parts that a query skips. */
  private static final double SKIP_SHARE = 0.03;

  private final SplitDensity density;
  private final SumSpec spec;
  private final IntFunction<Density> parts;
  private final Queries queries;
  private final boolean cdf;
  private final Backend backend;
  private final Sums sums;
  private final double errorPerWeight;
  private final double logErrorPerWeight;
  private final double[] point;
  private final double[] nearest;
  private final double[] scratch;

  PartWalk(
      SplitDensity density,
      IntFunction<Density> parts,
      Queries queries,
      boolean cdf,
      Backend backend,
      Sums sums) {
    this.density = density;
    this.parts = parts;
    this.queries = queries;
    this.cdf = cdf;
    this.backend = backend;
    this.sums = sums;
    spec = density.fit.spec();
    double weight = density.fit.weights().total();
    errorPerWeight = SKIP_SHARE * spec.tolerance() / weight;
    logErrorPerWeight = Math.log(SKIP_SHARE * spec.tolerance()) - Math.log(weight);
    point = new double[spec.dimensions()];
    nearest = new double[point.length];
    scratch = new double[point.length];
  }

  /** Adds the sums of the queries with these numbers. */
  void addSums(int[] numbers) {
    outwards(0, numbers);
  }

  /** For queries that lie in the node. Those on one side go to the other side together. */
  private void outwards(int number, int[] inside) {
    CellTree.Node node = density.cells.nodes[number];
    if (node.isLeaf() || inside.length == 0) {
      visit(number, inside);
      return;
    }
    int[] left = Arrays.stream(inside).filter(query -> liesLeft(query, node)).toArray();
    int[] right = Arrays.stream(inside).filter(query -> !liesLeft(query, node)).toArray();
    outwards(number + 1, left);
    visit(node.right(), left);
    outwards(node.right(), right);
    visit(number + 1, right);
  }

  private boolean liesLeft(int query, CellTree.Node node) {
    return queries.points()[query * point.length + node.axis()] < node.threshold();
  }

  private void visit(int number, int[] candidates) {
    int[] active = needing(density.boxes[number], candidates);
    CellTree.Node node = density.cells.nodes[number];
    if (active.length == 0) {
      return;
    }
    if (node.isLeaf()) {
      Queries some = queries.select(active, 0, active.length);
      Sums ofPart = parts.apply(node.firstCell()).sumAsPart(some, cdf, backend);
      for (int i = 0; i < active.length; i++) {
        sums.add(active[i], ofPart, i);
      }
      return;
    }
    boolean leftFirst = liesLeft(active[active.length / 2], node);
    visit(leftFirst ? number + 1 : node.right(), active);
    visit(leftFirst ? node.right() : number + 1, active);
  }

  /** The queries to which the box matters. The others get what it adds to their cdf. */
  private int[] needing(Box box, int[] candidates) {
    int[] active = new int[candidates.length];
    int count = 0;
    for (int i = 0; i < candidates.length && box.weight() > 0; i++) {
      int query = candidates[i];
      queries.copyPoint(query, point);
      box.clamp(point, nearest);
      if (spec.logProfile(point, nearest, 0, scratch)
              > Math.max(sums.logSum(query), logFloor(query)) + logErrorPerWeight
          || (cdf && (holdsOwnRow(box, query) || !addToCdf(box, query)))) {
        active[count++] = query;
      }
    }
    return Arrays.copyOf(active, count);
  }

  private double logFloor(int query) {
    double floor = queries.floor(query) * density.fit.weights().total();
    return floor > 0 ? Math.log(floor) : Double.NEGATIVE_INFINITY;
  }

  /** On a line. Such a box cannot be added whole, however far it is from an image. */
  private boolean holdsOwnRow(Box box, int query) {
    queries.copyOwnPoint(query, scratch);
    return queries.ownWeights()[query] > 0
        && scratch[0] >= box.lo()[0]
        && scratch[0] <= box.hi()[0];
  }

  /** Returns false if the box is too near to count as wholly below the query, or wholly above. */
  private boolean addToCdf(Box box, int query) {
    double offset = (point[0] - nearest[0]) / spec.units()[0];
    double tail = spec.kernel().tail(Math.abs(offset));
    if (offset > 0 && tail <= SKIP_SHARE * spec.tolerance()) {
      sums.addFarBelow(query, box.weight());
      return true;
    }
    // Relative to the sum so far, so that a small cdf keeps its digits.
    return offset < 0 && tail <= errorPerWeight * sums.below(query);
  }
}
