package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * Sheather and Jones's solve-the-equation bandwidth (JRSS B 53, 1991), with the constants and the
 * first bracket of R's {@code bw.SJ}. Weights count as shares of {@code n} rows.
 */
public final class SheatherJones {
  /** Points this close, in pilot bandwidths, are merged. That moves the result by under 1e-3. */
  private static final double MERGED_WITHIN = 1.0 / 24;

  private static final double REACH = 7.5;
  private static final int MOST_WIDENINGS = 400;

  private final double[] places;
  private final double[] shares;
  private final double n;

  private SheatherJones(double[] places, double[] shares, double n) {
    this.places = places;
    this.shares = shares;
    this.n = n;
  }

  /** The distance between the quartiles of points in order, as R's default method finds them. */
  public static double interquartileRange(Samples sorted, double n) {
    return quantile(sorted, n, 0.75) - quantile(sorted, n, 0.25);
  }

  private static double quantile(Samples sorted, double n, double p) {
    double rank = p * (n - 1);
    double below = rowAt(sorted, n, Math.floor(rank));
    return below + (rank - Math.floor(rank)) * (rowAt(sorted, n, Math.floor(rank) + 1) - below);
  }

  private static double rowAt(Samples sorted, double n, double rank) {
    double wanted = (rank + 0.5) / n * Arrays.stream(sorted.weights()).sum();
    int point = 0;
    for (double seen = sorted.weights()[0]; seen < wanted && point < sorted.size() - 1; ) {
      seen += sorted.weights()[++point];
    }
    return sorted.coordinates()[point];
  }

  /**
   * The kernel's standard deviation, or NaN if the equation has no root.
   *
   * @param scale the lesser of the standard deviation and the interquartile range / 1.349
   */
  public static double bandwidth(Samples sorted, double n, double scale) {
    double total = Arrays.stream(sorted.weights()).sum();
    return scale
        * new SheatherJones(
                Arrays.stream(sorted.coordinates()).map(x -> x / scale).toArray(),
                Arrays.stream(sorted.weights()).map(w -> w / total).toArray(),
                n)
            .solve();
  }

  private double solve() {
    double ratio =
        roughness(1.24 * Math.pow(n, -1.0 / 7), 4) / -roughness(1.23 * Math.pow(n, -1.0 / 9), 6);
    double pilot = 1.357 * Math.pow(ratio, 1.0 / 7);
    DoubleUnaryOperator excess =
        h ->
            Math.pow(2 * Math.sqrt(Math.PI) * n * roughness(pilot * Math.pow(h, 5.0 / 7), 4), -0.2)
                - h;
    double upper = 1.144 * Math.pow(n, -0.2);
    double lower = upper / 10;
    double atUpper = excess.applyAsDouble(upper);
    double atLower = excess.applyAsDouble(lower);
    for (int widening = 0; !(atLower * atUpper <= 0); widening++) {
      if (widening == MOST_WIDENINGS || Double.isNaN(atLower + atUpper)) {
        return Double.NaN;
      }
      // The excess is positive for a small enough bandwidth, and negative for a large enough one.
      if (atUpper > 0) {
        lower = upper;
        upper *= 1.2;
        atUpper = excess.applyAsDouble(upper);
      } else {
        upper = lower;
        lower /= 1.2;
        atLower = excess.applyAsDouble(lower);
      }
    }
    return new BrentSolver(1e-7, 0).solve(200, excess::applyAsDouble, lower, upper);
  }

  /** The estimate of ∫ f f⁽ᵒʳᵈᵉʳ⁾ from a Gaussian of this width. The order is 4 or 6. */
  private double roughness(double width, int order) {
    double[] x = new double[places.length];
    double[] w = new double[places.length];
    int count = merge(width, x, w);
    double sum = 0;
    for (int i = 0; i < count; i++) {
      double row = w[i] * hermite(0, order) / 2;
      for (int j = i + 1; j < count && x[j] - x[i] < REACH; j++) {
        double square = (x[j] - x[i]) * (x[j] - x[i]);
        row += w[j] * hermite(square, order) * Math.exp(-square / 2);
      }
      sum += 2 * w[i] * row;
    }
    return sum * n / (n - 1) / Math.pow(width, order + 1) / Math.sqrt(2 * Math.PI);
  }

  private static double hermite(double square, int order) {
    return order == 4 ? (square - 6) * square + 3 : ((square - 15) * square + 45) * square - 15;
  }

  /** Writes the points in units of the width, with close ones as their centre of mass. */
  private int merge(double width, double[] x, double[] w) {
    int count = 0;
    for (int from = 0, to = 0; from < places.length; from = to, count++) {
      double moment = 0;
      for (; to < places.length && places[to] - places[from] <= MERGED_WITHIN * width; to++) {
        w[count] += shares[to];
        moment += shares[to] * (places[to] - places[from]);
      }
      x[count] = (places[from] + (w[count] > 0 ? moment / w[count] : 0)) / width;
    }
    return count;
  }
}
