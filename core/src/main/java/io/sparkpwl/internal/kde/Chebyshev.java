package io.sparkpwl.internal.kde;

/** Chebyshev polynomials on [-1, 1]. */
final class Chebyshev {
  private Chebyshev() {}

  /** Fills {@code values} with T₀(x), T₁(x) and so on; it has at least two elements. */
  static double[] basis(double x, double[] values) {
    values[0] = 1;
    values[1] = x;
    for (int i = 2; i < values.length; i++) {
      values[i] = 2 * x * values[i - 1] - values[i - 2];
    }
    return values;
  }

  /** The i-th of the {@code order} interpolation nodes. */
  static double node(int i, int order) {
    return Math.cos(Math.PI * (i + 0.5) / order);
  }
}
