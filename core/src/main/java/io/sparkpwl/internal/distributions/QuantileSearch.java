package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.functions.Support;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Inverts a tail, by Newton's method on its logarithm against that of the support's index, inside a
 * bracket. A power law is a straight line there. The library's own search takes hundreds of steps
 * in a far tail.
 */
final class QuantileSearch {
  /** Bisection alone needs 64. */
  private static final int MOST_STEPS = 200;

  private static final int MOST_NEWTON_STEPS = 100;

  private QuantileSearch() {}

  /** The x that has probability p above it, or below it. */
  static double find(Law law, double p, boolean upper) {
    if (!(p >= 0 && p <= 1)) {
      return Double.NaN;
    }
    if (p > 0.5) {
      return find(law, 1 - p, !upper);
    }
    if (p == 0) {
      return upper ? law.exact().getSupportUpperBound() : law.exact().getSupportLowerBound();
    }
    if (law.exact() instanceof NormalDistribution normal) {
      return (upper ? normal.inverseSurvivalProbability(p) : normal.inverseCumulativeProbability(p))
          + 0.0;
    }
    // Both are symmetric, and the index reaches further upwards.
    return law.support() == Support.LINE && !upper
        ? 0 - search(law, p, true)
        : search(law, p, upper);
  }

  private static double search(Law law, double p, boolean upper) {
    Support support = law.support();
    double mean = law.exact().getMean();
    double index = Double.isFinite(mean) ? support.toIndex(mean) : 1;
    double lo = 0;
    double hi = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
      double x = support.fromIndex(index);
      double tail = law.tail(x, upper);
      if (tail == p) {
        return x;
      }
      if (tail > p == upper) {
        lo = index;
      } else {
        hi = index;
      }
      double slope = Math.exp(law.logDensity(x) + Math.log(support.stretch(x)) - Math.log(tail));
      double excess =
          Math.abs(tail / p - 1) < 0.5 ? Math.log(tail / p) : Math.log(tail) - Math.log(p);
      double next = index * Math.exp((upper ? excess : -excess) / slope);
      // The error is now the square of this excess, or the step is below the rounding of x.
      if (next >= lo
          && next <= hi
          && slope < Double.POSITIVE_INFINITY
          && (Math.abs(excess) < 1e-9 || support.fromIndex(next) == x)) {
        return support.fromIndex(next);
      }
      if (!(next > lo && next < hi) || step >= MOST_NEWTON_STEPS) {
        next =
            Double.longBitsToDouble(
                (Double.doubleToLongBits(lo) + Double.doubleToLongBits(hi)) >>> 1);
        if (next == lo || support.fromIndex(lo) == support.fromIndex(hi)) {
          break;
        }
      }
      index = next;
    }
    return support.fromIndex(lo == 0 ? 0 : hi);
  }
}
