package io.sparkpwl.internal.density.line;

/** Chebyshev polynomials on [-1, 1]. */
public final class Chebyshev {
  private Chebyshev() {}

  /** Fills {@code values} with T₀(x), T₁(x) and so on; it has at least two elements. */
  public static double[] basis(double x, double[] values) {
    values[0] = 1;
    values[1] = x;
    for (int i = 2; i < values.length; i++) {
      values[i] = 2 * x * values[i - 1] - values[i - 2];
    }
    return values;
  }

  /** The i-th of the {@code order} interpolation nodes. */
  public static double node(int i, int order) {
    return Math.cos(Math.PI * (i + 0.5) / order);
  }

  /** The series that takes these values at the {@linkplain #node nodes}. */
  public static double[] fit(double[] values) {
    int order = values.length;
    double[] series = new double[order];
    double[] basis = new double[order];
    for (int i = 0; i < order; i++) {
      basis(node(i, order), basis);
      for (int degree = 0; degree < order; degree++) {
        series[degree] += (degree == 0 ? 1.0 : 2.0) / order * values[i] * basis[degree];
      }
    }
    return series;
  }

  /** A series at {@code x}, by Clenshaw's recurrence. */
  public static double value(double[] series, double x) {
    double next = 0;
    double afterNext = 0;
    for (int degree = series.length - 1; degree > 0; degree--) {
      double current = series[degree] - afterNext + 2 * x * next;
      afterNext = next;
      next = current;
    }
    return series[0] - afterNext + x * next;
  }

  /** The series of the integral from -1. */
  public static double[] integral(double[] series) {
    double[] integral = new double[series.length + 1];
    for (int degree = 1; degree < integral.length; degree++) {
      double lower = degree == 1 ? 2 * series[0] : series[degree - 1];
      double higher = degree + 1 < series.length ? series[degree + 1] : 0;
      integral[degree] = (lower - higher) / (2 * degree);
    }
    integral[0] = -value(integral, -1);
    return integral;
  }
}
