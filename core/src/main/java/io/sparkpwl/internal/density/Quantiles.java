package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.geometry.Axis;

/** Inverts the cdf of a density on a line. */
public final class Quantiles {
  private Quantiles() {}

  public static void requireProbability(double p) {
    if (!(p >= 0 && p <= 1)) {
      throw new IllegalArgumentException("A quantile needs a p from 0 to 1, but it is " + p + ".");
    }
  }

  /** An x whose exact cdf is within the tolerance of p. At 0 and 1 it is the range's end. */
  public static double find(Scorer density, double p, Backend backend) {
    requireProbability(p);
    DensityFit fit = density.fit();
    Axis range = fit.geometry().range(0);
    if (p == 0 || p == 1) {
      return p == 0 ? range.lower() : range.upper();
    }
    // Bisecting the doubles by their rank needs no scale, and ends within 64 steps.
    long lo = rank(range.lower());
    long hi = rank(range.upper());
    double atLo = 0;
    double atHi = 1;
    double wanted = fit.tolerance() / 64 * Math.min(p, 1 - p);
    while (atHi - atLo > wanted && lo + 1 < hi) {
      long middle = lo + ((hi - lo) >>> 1);
      double cdf = fit.cdf(density.score(Queries.of(1, ofRank(middle)), true, backend), 0);
      if (cdf < p) {
        lo = middle;
        atLo = cdf;
      } else {
        hi = middle;
        atHi = cdf;
      }
    }
    // The cdf itself is within three quarters of the tolerance.
    if (Math.min(atHi - p, p - atLo) > fit.tolerance() / 4) {
      throw new IllegalArgumentException(
          ("The cdf passes %s between two neighbouring doubles, near %s. Subtract an origin from the"
                  + " column, or use a wider bandwidth.")
              .formatted(p, ofRank(hi)));
    }
    return ofRank(atHi - p <= p - atLo ? hi : lo);
  }

  private static long rank(double x) {
    long bits = Double.doubleToLongBits(Math.abs(x));
    return x < 0 ? -bits : bits;
  }

  private static double ofRank(long rank) {
    return Math.copySign(Double.longBitsToDouble(Math.abs(rank)), (double) rank);
  }
}
