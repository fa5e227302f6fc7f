package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.functions.Support;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * A distribution in its standard form: Commons Statistics, mended where that falls short. Its
 * squares and products overflow far out, where a tail is a power law to the last digit.
 *
 * @param lowerPower the lower tail goes as this power of the support's index
 * @param upperPower the upper tail goes as this power of its reciprocal
 */
record Law(ContinuousDistribution exact, Support support, double lowerPower, double upperPower) {
  /** The power of a tail that falls faster than any, or that doubles cannot follow so far. */
  static final double LIGHT = Double.POSITIVE_INFINITY;

  private static final double FAR = 1e100;

  /** The end of the stretch in which the library is right, if x is beyond it; or else x. */
  private double anchor(double x) {
    if (x > FAR && upperPower != LIGHT && Double.isFinite(x)) {
      return FAR;
    }
    boolean low = support == Support.LINE ? x < -FAR && Double.isFinite(x) : x > 0 && x < 1 / FAR;
    return low && lowerPower != LIGHT ? (support == Support.LINE ? -FAR : 1 / FAR) : x;
  }

  /** The logarithm of the tail at x, less that at its anchor. */
  private double logFall(double x, double anchor) {
    return -(x > FAR ? upperPower : lowerPower) * Math.abs(Math.log(x / anchor));
  }

  double density(double x) {
    return anchor(x) == x ? exact.density(x) : Math.exp(logDensity(x));
  }

  double logDensity(double x) {
    double anchor = anchor(x);
    if (anchor != x) {
      return logDensity(anchor) + logFall(x, anchor) - Math.log(x / anchor);
    }
    // The beta's own logarithm is a difference of large terms.
    double density = support == Support.UNIT ? exact.density(x) : 0;
    return density > 1e-290 && density < 1e290 ? Math.log(density) : exact.logDensity(x);
  }

  /** The probability above x, or below it. */
  double tail(double x, boolean upper) {
    double anchor = anchor(x);
    if (anchor == x) {
      return nearTail(x, upper);
    }
    double beyond = tail(anchor, x > FAR) * Math.exp(logFall(x, anchor));
    return upper == x > FAR ? beyond : 1 - beyond;
  }

  /** At shapes of 1/2 the library takes an arcsine near 1, which loses half the digits. */
  private double nearTail(double x, boolean upper) {
    if (support == Support.LINE && Math.abs(x) < 1e-5) {
      return 0.5 + (upper ? -x : x) * exact.density(x / Math.sqrt(3));
    }
    double tail = upper ? exact.survivalProbability(x) : exact.cumulativeProbability(x);
    // The library's incomplete beta function underflows on its way to a tail of 1e-257 or less.
    if (tail < 1e-200 && (exact instanceof BetaDistribution || exact instanceof FDistribution)) {
      return FarTail.of(this, x, upper);
    }
    boolean losesDigits = lowerPower == 0.5 || upperPower == 0.5;
    return tail > 0.999 && losesDigits ? 1 - nearTail(x, !upper) : tail;
  }

  /** Only the normal has this in SQL, and only its tail is followed past underflow. */
  double logTail(double x, boolean upper) {
    double tail = tail(x, upper);
    if (tail > 1e-290) {
      return tail > 0.5 ? Math.log1p(-tail(x, !upper)) : Math.log(tail);
    }
    return Math.log(Erfcx.value(Math.abs(x) / Math.sqrt(2)) / 2) - x / 2 * x;
  }

  /** The distribution of 1 − x, for the unit interval, where doubles are sparse near 1. */
  Law mirrored() {
    BetaDistribution beta = (BetaDistribution) exact;
    return new Law(
        BetaDistribution.of(beta.getBeta(), beta.getAlpha()), support, beta.getBeta(), LIGHT);
  }
}
