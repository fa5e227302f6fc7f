package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.table.Chebyshev;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A smooth kernel's sum over about one unit of a line, or less, within half the tolerance.
 *
 * <p>The samples are convolved with the kernel at a few Chebyshev nodes, and the series through
 * those is tabulated as CPWL tables; each step may cost a quarter of the tolerance. A page with few
 * samples, or a tolerance so tight that the tables would be huge, keeps the series.
 */
public final class LinePage {
  /** Enough for 1e-10 on the Gaussian while E ≤ 30, and on Cauchy, by their Bernstein ellipses. */
  private static final int NODES = 24;

  /** At each node, the polynomials' values; that of degree 1 is the node's place. */
  private static final double[][] BASES = Chebyshev.basesAtNodes(NODES);

  /** The nodes' errors grow by this range of the sum, times the nodes' Lebesgue constant of 3. */
  private static final double MOST_RANGE = 16;

  private static final double NODE_SHARE = 1.0 / 512;

  /** The rules' points are as smooth a sum as the samples, so their error does not grow so. */
  private static final double RULE_SHARE = 1.0 / 8;

  private static final int MOST_SEGMENTS = 2048;

  private final double start;
  private final double perUnit;

  // Functions of the place on the page, from -1 to 1.
  private final DoubleUnaryOperator logSums;
  private final Supplier<DoubleUnaryOperator> makeBelows;
  private volatile @Nullable DoubleUnaryOperator belows;

  private LinePage(
      double start,
      double width,
      DoubleUnaryOperator logSums,
      Supplier<DoubleUnaryOperator> makeBelows) {
    this.start = start;
    this.perUnit = 2 / width;
    this.logSums = logSums;
    this.makeBelows = makeBelows;
  }

  public double logSum(double x) {
    return logSums.applyAsDouble(place(x));
  }

  public double below(double x) {
    DoubleUnaryOperator made = belows;
    if (made == null) {
      made = makeBelows.get();
      belows = made;
    }
    return made.applyAsDouble(place(x));
  }

  private double place(double x) {
    double place = (x - start) * perUnit - 1;
    return place < -1 ? -1 : place > 1 ? 1 : place;
  }

  /** Empty if the sum is too small or too steep here to be interpolated. */
  static Optional<LinePage> convolve(
      SampleTree tree, LineQuadrature quadrature, double start, double width, boolean tabulated) {
    SumSpec spec = tree.spec;
    double total = tree.weight(0);
    double logTotal = Math.log(total);
    double depth = logTotal - LineWalk.logSum(tree, quadrature, start + width / 2, -1);
    if (depth > 30) {
      return Optional.empty();
    }
    double span = quadrature.offset(width, 0);
    double[] means = meanProfiles(tree, quadrature, start, width, depth);
    DoubleSummaryStatistics range = Arrays.stream(means).summaryStatistics();
    double[] whole = Chebyshev.fit(means, BASES);
    double lastTerms = Math.abs(whole[NODES - 1]) + Math.abs(whole[NODES - 2]);
    if (range.getMax() > MOST_RANGE * range.getMin()
        || lastTerms > spec.tolerance() / 64 * range.getMin()) {
      return Optional.empty();
    }
    double[] series = Chebyshev.shorten(whole, spec.tolerance() / 64 * range.getMin());
    // The samples that make up a sum lie within √(2 E) in the mean square, which bounds its bend.
    double reach = Math.sqrt(2 * Math.max(0, depth)) + span / 2;
    double curvature = 1 + spec.kernel().curvature(reach);
    int segments =
        tabulated
            ? (int) Math.ceil(span * Math.sqrt(curvature / (2 * spec.tolerance())))
            : Integer.MAX_VALUE;
    return Optional.of(
        new LinePage(
            start,
            width,
            tabulate(place -> Math.log(Chebyshev.value(series, place)) + logTotal, segments),
            () -> {
              double[] integral = Chebyshev.integral(series);
              double belowStart = CdfWalk.below(tree, quadrature, start, -1);
              double scale = Math.exp(spec.kernel().logPeak(1)) * span / 2 * total;
              return tabulate(
                  place -> belowStart + scale * Chebyshev.value(integral, place), segments);
            }));
  }

  private static double[] meanProfiles(
      SampleTree tree, LineQuadrature quadrature, double start, double width, double depth) {
    DensityKernel kernel = tree.spec.kernel();
    double error = RULE_SHARE * tree.spec.tolerance();
    double negligible = Math.log(NODE_SHARE * tree.spec.tolerance() / MOST_RANGE) - depth;
    double half = quadrature.offset(width, 0) / 2;
    double total = tree.weight(0);
    double[] means = new double[NODES];
    if (kernel == DensityKernel.GAUSSIAN) {
      GaussianExpansion sum = new GaussianExpansion(half, negligible);
      quadrature.gather(
          start,
          start + width,
          error,
          negligible,
          (offset, weight) -> sum.add(offset + half, weight / total));
      Arrays.setAll(means, i -> sum.at(BASES[i][1]));
      return means;
    }
    quadrature.gather(
        start,
        start + width,
        error,
        negligible,
        (offset, weight) -> {
          for (int i = 0; i < NODES; i++) {
            means[i] +=
                weight / total * kernel.profile(Math.abs(offset + half * (BASES[i][1] + 1)));
          }
        });
    return means;
  }

  private static DoubleUnaryOperator tabulate(DoubleUnaryOperator function, int segments) {
    if (segments > MOST_SEGMENTS) {
      return function;
    }
    double[] values = new double[segments + 1];
    Arrays.setAll(values, knot -> function.applyAsDouble(2.0 * knot / segments - 1));
    return Table.uniform(-1, 1, values);
  }
}
