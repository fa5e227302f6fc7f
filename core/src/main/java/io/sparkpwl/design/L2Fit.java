package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Integrals of a table's residual: its L2 error, and the orthogonal projection that removes it. */
final class L2Fit {
  private static final GaussIntegrator FITTING =
      new GaussIntegratorFactory().legendreHighPrecision(5, 0, 1);

  /** Other nodes than the fit's, at which a projection has followed part of any noise. */
  private static final GaussIntegrator MEASURING =
      new GaussIntegratorFactory().legendreHighPrecision(6, 0, 1);

  /** Wide segments are integrated in panels, so that a narrow feature is not stepped over. */
  private static final int PANELS_PER_INTERVAL = 1 << 15;

  private L2Fit() {}

  private interface Node {
    /** A quadrature node at the share {@code t} of its segment. */
    void accept(int segment, double t, double weight, double residual);
  }

  /** ‖f − table‖₂ over the interval. */
  static double error(Target target, Table table) {
    double[] norm = {0};
    // Squares would overflow or vanish for a function far from 1 in size.
    integrate(
        MEASURING,
        target,
        table,
        (segment, t, weight, r) -> norm[0] = Math.hypot(norm[0], Math.sqrt(weight) * r));
    return norm[0];
  }

  /**
   * The values of least L2 error at the interpolant's knots. Projecting the residual and not the
   * function keeps the small corrections clear of rounding.
   */
  static double[] project(Target target, Table interpolant) {
    double[] knots = interpolant.knots();
    double[] moments = new double[knots.length];
    integrate(
        FITTING,
        target,
        interpolant,
        (segment, t, weight, r) -> {
          moments[segment] += weight * r * (1 - t);
          moments[segment + 1] += weight * r * t;
        });
    double[] corrections = solveGram(knots, moments);
    double[] values = interpolant.values();
    for (int i = 0; i < values.length; i++) {
      values[i] += corrections[i];
    }
    return values;
  }

  /** The hat functions' Gram matrix is tridiagonal and diagonally dominant: no pivoting. */
  private static double[] solveGram(double[] knots, double[] moments) {
    int last = knots.length - 1;
    double[] upper = new double[knots.length];
    double[] solution = new double[knots.length];
    for (int i = 0; i <= last; i++) {
      double left = i == 0 ? 0 : (knots[i] - knots[i - 1]) / 6;
      double right = i == last ? 0 : (knots[i + 1] - knots[i]) / 6;
      int previous = Math.max(0, i - 1);
      double pivot = 2 * (left + right) - left * upper[previous];
      if (pivot > 0) {
        solution[i] = (moments[i] - left * solution[previous]) / pivot;
        upper[i] = right / pivot;
      }
    }
    for (int i = last - 1; i >= 0; i--) {
      solution[i] -= upper[i] * solution[i + 1];
    }
    return solution;
  }

  private static void integrate(GaussIntegrator rule, Target target, Table table, Node node) {
    double[] knots = table.knots();
    double[] edges =
        Points.union(
            target, knots, Points.even(target, table.lo(), table.hi(), PANELS_PER_INTERVAL));
    int points = rule.getNumberOfPoints();
    double[] x = new double[(edges.length - 1) * points];
    for (int i = 0; i < x.length; i++) {
      int panel = i / points;
      x[i] = edges[panel] + (edges[panel + 1] - edges[panel]) * rule.getPoint(i % points);
    }
    // A gap has no error, and the function may be undefined in it.
    double[] fitted = Arrays.stream(x).map(table::lookup).toArray();
    double[] y =
        target.sample(
            IntStream.range(0, x.length)
                .filter(i -> !Double.isNaN(fitted[i]))
                .mapToDouble(i -> x[i])
                .toArray());
    for (int i = 0, segment = 0, next = 0; i < x.length; i++) {
      if (Double.isNaN(fitted[i])) {
        continue;
      }
      int panel = i / points;
      while (knots[segment + 1] <= edges[panel]) {
        segment++;
      }
      node.accept(
          segment,
          (x[i] - knots[segment]) / (knots[segment + 1] - knots[segment]),
          (edges[panel + 1] - edges[panel]) * rule.getWeight(i % points),
          y[next++] - fitted[i]);
    }
  }
}
