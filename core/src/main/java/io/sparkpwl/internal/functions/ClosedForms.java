package io.sparkpwl.internal.functions;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.InverseErfc;

/** Accurate formulas for every double, given a positive scale. */
final class ClosedForms {
  private static final double SQRT_2 = Math.sqrt(2);
  private static final double SQRT_2_PI = Math.sqrt(2 * Math.PI);

  /** Below this exponent exp underflows, though dividing by a small sd could bring it back. */
  private static final double SMALLEST_EXPONENT = -700;

  private static final int QUANTILE_GRID_BITS = 24;

  private ClosedForms() {}

  static double normalDensity(double x, double mean, double sd) {
    double z = standardize(x, mean, sd);
    double exponent = -z * z / 2;
    return exponent > SMALLEST_EXPONENT
        ? Math.exp(exponent) / SQRT_2_PI / sd
        : Math.exp(exponent - Math.log(sd)) / SQRT_2_PI;
  }

  static double cauchyDensity(double x, double centre, double gamma) {
    // Written in the smaller of the two ratios, whose square cannot overflow.
    double unit = Double.isInfinite(x - centre) ? 2 : 1;
    double distance = Math.abs(x / unit - centre / unit);
    double width = gamma / unit;
    if (distance <= width) {
      double ratio = distance / width;
      return 1 / (Math.PI * (1 + ratio * ratio)) / gamma;
    }
    double ratio = width / distance;
    return ratio / distance / (Math.PI * (1 + ratio * ratio)) / unit;
  }

  static double normalCdf(double x, double mean, double sd) {
    return Erfc.value(-standardize(x, mean, sd) / SQRT_2) / 2;
  }

  static double normalQuantile(double p, double mean, double sd) {
    if (!(p >= 0 && p <= 1)) {
      return Double.NaN;
    }
    return mean + sd * (p > 0.5 ? -lowerQuantile(1 - p) : lowerQuantile(p));
  }

  /**
   * Between neighbouring doubles the quantile moves by less than its rounding, which would let it
   * step backwards. So it is interpolated on a grid of p, which costs about 1e-15.
   */
  private static double lowerQuantile(double p) {
    int exponent = Math.getExponent(Math.scalb(p, 64)) - 64;
    double step = Math.max(Double.MIN_VALUE, Math.scalb(1.0, exponent - QUANTILE_GRID_BITS));
    double below = Math.floor(p / step) * step;
    double left = -SQRT_2 * InverseErfc.value(2 * below);
    if (below == p) {
      return left;
    }
    double right = -SQRT_2 * InverseErfc.value(2 * (below + step));
    return left + (p - below) / step * (right - left);
  }

  static double standardize(double x, double location, double scale) {
    double distance = x - location;
    return Double.isInfinite(distance) ? (x / 2 - location / 2) / scale * 2 : distance / scale;
  }
}
