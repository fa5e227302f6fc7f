package io.sparkpwl.internal.kde;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.Kernel;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A smooth kernel's sum on a line, as CPWL tables: one page for each bandwidth in which samples
 * crowd, convolved when a query first falls on it. Its error is half the tolerance: a quarter
 * between knots, and a quarter at them.
 */
final class LineTable {
  private static final int MAX_SEGMENTS = 1 << 14;
  private static final int CENSUS_STRIDE = 16;

  /** Functions of the fraction of the page's width. */
  record Page(double start, double perUnit, Table logSums, Table belows) {
    double logSum(double x) {
      return logSums.lookup(fraction(x));
    }

    double below(double x) {
      return belows.lookup(fraction(x));
    }

    private double fraction(double x) {
      return Math.min(1, (x - start) * perUnit);
    }
  }

  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final Kernel kernel;
  private final double tolerance;
  private final double width;
  private final PointIndex crowded = new PointIndex(1);
  private final AtomicReferenceArray<@Nullable Page> pages;

  LineTable(SampleTree tree, LineQuadrature quadrature) {
    this.tree = tree;
    this.quadrature = quadrature;
    kernel = tree.smoother.kernel();
    tolerance = tree.smoother.tolerance();
    width = tree.smoother.latticeStep(0);
    // A page needs a sample for every four knots, which keeps the tables' memory linear.
    int hitsNeeded = Math.max(2, typicalSegments(tree.smoother) / 4 / CENSUS_STRIDE);
    double[] key = {Double.NaN};
    int hits = 0;
    for (int sample = 0; sample < tree.coordinates.length; sample += CENSUS_STRIDE) {
      double page = Math.floor(tree.coordinates[sample] / width);
      hits = page == key[0] ? hits + 1 : 1;
      key[0] = page;
      if (hits == hitsNeeded && Smoother.isOnLattice(page)) {
        crowded.add(key, 0);
      }
    }
    pages = new AtomicReferenceArray<>(crowded.size());
  }

  static boolean suits(Smoother smoother) {
    return SampleBuffer.canBin(smoother) && typicalSegments(smoother) <= MAX_SEGMENTS;
  }

  private static int typicalSegments(Smoother smoother) {
    return segments(smoother, 10);
  }

  /**
   * The segments for a page at whose centre the mean profile is e^−depth. The samples that make up
   * a sum lie within √(2 depth) in the mean square, which bounds the curvature of its logarithm.
   */
  private static int segments(Smoother smoother, double depth) {
    double span = smoother.latticeStep(0) / smoother.bandwidths()[0];
    double curvature = 1 + smoother.kernel().curvature(Math.sqrt(2 * depth) + span / 2);
    return (int) Math.ceil(span * Math.sqrt(curvature / (2 * smoother.tolerance())));
  }

  /** The page that holds {@code x}, or null if it is not worth a table. */
  @Nullable Page pageAt(double x) {
    double[] key = {Math.floor(x / width)};
    int number = crowded.find(key, 0);
    if (number < 0 || x < key[0] * width) {
      return null;
    }
    Page page = pages.get(number);
    if (page == null) {
      page = convolve(key[0] * width);
      pages.set(number, page);
    }
    return page.logSums().segments() > 1 ? page : null;
  }

  private Page convolve(double start) {
    double total = tree.weight(0);
    double[] centre = {start + width / 2};
    double depth = Math.max(0, Math.log(total) - DensityWalk.logSum(tree, quadrature, centre, -1));
    if (depth > 30) {
      // Samples of almost no weight: a table of one segment marks the page as left to the walk.
      Table none = Table.uniform(0, 1, new double[2]);
      return new Page(start, 1 / width, none, none);
    }
    int segments = Math.max(2, segments(tree.smoother, depth));
    double span = quadrature.offset(width, 0);
    double[] means = meanProfiles(start, span, segments, depth);
    double[] logSums = new double[segments + 1];
    double[] belows = new double[segments + 1];
    belows[0] = CdfWalk.below(tree, quadrature, start, -1);
    double trapezoid = Math.exp(kernel.logPeak(1)) * span / segments / 2 * total;
    for (int knot = 0; knot <= segments; knot++) {
      logSums[knot] = Math.log(means[knot]) + Math.log(total);
      if (knot > 0) {
        belows[knot] = belows[knot - 1] + (means[knot - 1] + means[knot]) * trapezoid;
      }
    }
    return new Page(start, 1 / width, Table.uniform(0, 1, logSums), Table.uniform(0, 1, belows));
  }

  /** Runs the pair kernel over the knots and the few points that stand for all the samples. */
  private double[] meanProfiles(double start, double span, int segments, double depth) {
    DoubleStream.Builder places = DoubleStream.builder();
    DoubleStream.Builder shares = DoubleStream.builder();
    double deepest = Math.pow(Math.sqrt(2 * depth) + span / 2, 2) / 2 + span;
    gather(
        0,
        start,
        Math.log(tolerance / 16) - deepest,
        (offset, weight) -> {
          places.add(-offset);
          shares.add(weight / tree.weight(0));
        });
    Tiles tiles = new Tiles(places.build().toArray(), shares.build().toArray(), new double[] {1});
    double[] knots = new double[segments + 1];
    Arrays.setAll(knots, knot -> span * knot / segments);
    double[] means = new double[knots.length];
    try (PairKernel pairs = CpuBackends.best().prepare(tiles, kernel, tolerance / 8)) {
      pairs.addSums(PairBatch.allPairs(knots, tiles), means);
    }
    return means;
  }

  private void gather(int node, double start, double negligible, LineQuadrature.Points points) {
    double gap =
        Math.max(
            quadrature.offset(start, tree.hi[node]),
            quadrature.offset(tree.lo[node], start + width));
    if (gap > 0 && kernel.logProfile(gap) <= negligible) {
      return;
    }
    if (quadrature.isAccurate(node, start, start + width, tolerance / 16)) {
      quadrature.rule(node, start, points);
    } else if (tree.isLeaf(node)) {
      quadrature.samples(node, start, -1, points);
    } else {
      gather(tree.left(node), start, negligible, points);
      gather(tree.right(node), start, negligible, points);
    }
  }
}
