package io.sparkpwl.internal.table;

import java.util.Arrays;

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

  /** The {@link #basis} at each of the {@code order} nodes. */
  public static double[][] basesAtNodes(int order) {
    double[][] bases = new double[order][];
    Arrays.setAll(bases, i -> basis(node(i, order), new double[order]));
    return bases;
  }

  /** The series that takes these values at the nodes that have these bases. */
  public static double[] fit(double[] values, double[][] bases) {
    int order = values.length;
    double[] series = new double[order];
    for (int i = 0; i < order; i++) {
      double factor = 2 * values[i] / order;
      for (int degree = 0; degree < order; degree++) {
        series[degree] += factor * bases[i][degree];
      }
    }
    series[0] /= 2;
    return series;
  }

  /** The series without those last terms that together stay within {@code error}. */
  public static double[] shorten(double[] series, double error) {
    int length = series.length;
    for (double dropped = Math.abs(series[length - 1]); length > 1 && dropped <= error; ) {
      length--;
      dropped += Math.abs(series[length - 1]);
    }
    return Arrays.copyOf(series, length);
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
