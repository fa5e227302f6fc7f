package io.sparkpwl.internal.backend;

/** Evaluates one {@link Lookup} over arrays. */
public interface TableKernel {
  /**
   * Writes the table's value at {@code x[i]} to {@code out[i]}, for i below {@code count}. The two
   * arrays are distinct.
   *
   * <p>NaN means "no answer": the caller then computes that row itself. It is the result for NaN
   * and outside the table, so no kernel needs to know of nulls, tails or errors.
   */
  void evaluate(double[] x, double[] out, int count);

  /** Whether a texture unit does the interpolation, which a metric reports. */
  default boolean hardwareFiltered() {
    return false;
  }
}
