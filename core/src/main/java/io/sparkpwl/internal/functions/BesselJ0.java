package io.sparkpwl.internal.functions;

import org.apache.commons.math3.special.BesselJ;

/** J0 for every double, within about 1e-15 of its envelope, without allocation. */
final class BesselJ0 {
  /** From here the terms of Hankel's expansion fall below rounding before they diverge. */
  private static final int ASYMPTOTIC_FROM = 25;

  private static final int TAYLOR_TERMS = 16;
  private static final double[][] TAYLOR = new double[ASYMPTOTIC_FROM + 1][];
  private static final double SQRT_PI = Math.sqrt(Math.PI);

  static {
    for (int centre = 0; centre < TAYLOR.length; centre++) {
      TAYLOR[centre] = taylorSeries(centre);
    }
  }

  private BesselJ0() {}

  static double value(double x) {
    double magnitude = Math.abs(x);
    if (!(magnitude < ASYMPTOTIC_FROM)) {
      return Double.isInfinite(x) ? 0 : hankel(magnitude);
    }
    int centre = (int) (magnitude + 0.5);
    double[] series = TAYLOR[centre];
    double sum = 0;
    for (int n = TAYLOR_TERMS - 1; n >= 0; n--) {
      sum = sum * (magnitude - centre) + series[n];
    }
    return sum;
  }

  /** Bessel's equation, x y'' + y' + x y = 0, gives each coefficient from those before it. */
  private static double[] taylorSeries(int centre) {
    double[] a = new double[TAYLOR_TERMS];
    a[0] = BesselJ.value(0, centre);
    a[1] = -BesselJ.value(1, centre);
    for (int n = 0; n + 2 < a.length; n++) {
      a[n + 2] =
          centre == 0
              ? -a[n] / ((n + 2) * (n + 2))
              : -((n + 1) * (n + 1) * a[n + 1] + centre * a[n] + (n == 0 ? 0 : a[n - 1]))
                  / (centre * (n + 1) * (n + 2));
    }
    return a;
  }

  private static double hankel(double x) {
    double p = 1;
    double q = 0;
    double term = 1;
    for (int k = 1; Math.abs(term) > 1e-17; k += 2) {
      term *= -(2 * k - 1) * (2 * k - 1) / (8.0 * k) / x;
      q += term;
      term *= (2 * k + 1) * (2 * k + 1) / (8.0 * (k + 1)) / x;
      p += term;
    }
    // The phase x - π/4 is expanded, since subtracting π/4 from a large x would round it away.
    double sin = Math.sin(x);
    double cos = Math.cos(x);
    return (p * (cos + sin) - q * (sin - cos)) / SQRT_PI / Math.sqrt(x);
  }
}
