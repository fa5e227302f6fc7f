package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.descriptive.moment.Variance;

/**
 * Sheather and Jones's solve-the-equation bandwidth (JRSS B 53, 1991), with the constants and the
 * first bracket of R's {@code bw.SJ}. Weights count as shares of {@code n} rows.
 */
public final class SheatherJones {
  /** Points this close, in pilot bandwidths, are merged. That moves the result by under 1e-3. */
  private static final double MERGED_WITHIN = 1.0 / 24;

  private static final double REACH = 7.5;
  private static final int MOST_WIDENINGS = 400;
  private static final int MOST_ROUNDS = 8;

  private final double[] places;
  private final double[] shares;
  private final double n;

  private SheatherJones(double[] places, double[] shares, double n) {
    this.places = places;
    this.shares = shares;
    this.n = n;
  }

  /** As R's default method finds it. */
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
   * The kernel's standard deviation; NaN if the equation has no root, and 0 if one value has over
   * half the weight.
   *
   * <p>Ties can take the root near 0. If they hold most of the weight, the values are rounded, and
   * the bandwidth is kept wide enough to join them. Otherwise they are passed over.
   *
   * @param sorted distinct points, in order
   */
  public static double bandwidth(Samples sorted, double n) {
    DoubleSummaryStatistics weights = Arrays.stream(sorted.weights()).summaryStatistics();
    if (weights.getMax() / weights.getSum() > Math.max(0.5, 1.5 / n)) {
      return 0;
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double bandwidth = root(sorted, n, 0);
      Spikes spikes = new Spikes(sorted, n, bandwidth);
      if (!(bandwidth > 0) || !spikes.matter()) {
        return bandwidth;
      }
      if (spikes.share() > 0.5) {
        // A few far values may stay alone at any width.
        for (int step = 0; step < MOST_WIDENINGS && spikes.share() > 0.5; step++) {
          bandwidth *= 1.1;
          spikes = new Spikes(sorted, n, bandwidth);
        }
        return root(sorted, n, bandwidth);
      }
      sorted = spikes.others();
      n *= 1 - spikes.share();
    }
    return Double.NaN;
  }

  /** With a positive {@code least}, the greatest root above it, or else itself. */
  private static double root(Samples sorted, double n, double least) {
    double total = Arrays.stream(sorted.weights()).sum();
    double[] shares = Arrays.stream(sorted.weights()).map(w -> w / total).toArray();
    double deviation =
        Math.sqrt(new Variance(false).evaluate(sorted.coordinates(), shares) * n / (n - 1));
    double scale =
        Math.min(deviation, (quantile(sorted, n, 0.75) - quantile(sorted, n, 0.25)) / 1.349);
    if (!(scale > 0)) {
      return Double.NaN;
    }
    return scale
        * new SheatherJones(
                Arrays.stream(sorted.coordinates()).map(x -> x / scale).toArray(), shares, n)
            .solve(least / scale);
  }

  private double solve(double least) {
    double ratio =
        roughness(1.24 * Math.pow(n, -1.0 / 7), 4) / -roughness(1.23 * Math.pow(n, -1.0 / 9), 6);
    double pilot = 1.357 * Math.pow(ratio, 1.0 / 7);
    DoubleUnaryOperator excess =
        h ->
            Math.pow(2 * Math.sqrt(Math.PI) * n * roughness(pilot * Math.pow(h, 5.0 / 7), 4), -0.2)
                - h;
    double upper = 1.144 * Math.pow(n, -0.2);
    double lower = least > 0 ? upper / 1.2 : upper / 10;
    double atUpper = excess.applyAsDouble(upper);
    double atLower = excess.applyAsDouble(lower);
    for (int widening = 0; !(atLower * atUpper <= 0); widening++) {
      if (atUpper < 0 && lower <= least) {
        return least;
      }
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
    return Math.max(
        least, new BrentSolver(1e-7, 0).solve(200, excess::applyAsDouble, lower, upper));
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
