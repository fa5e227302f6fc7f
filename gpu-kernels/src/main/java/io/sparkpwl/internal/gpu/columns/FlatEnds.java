package io.sparkpwl.internal.gpu.columns;

import java.util.function.DoubleUnaryOperator;

/**
 * Where a function has reached its limits, as a cdf has far out, or a density outside its support.
 * Most of a column may lie there, and the device answers those rows with no formula.
 *
 * @param low the value of every argument under {@code below}
 * @param high the value of every argument over {@code above}
 */
public record FlatEnds(double below, double low, double above, double high) {
  public static final FlatEnds NONE =
      new FlatEnds(Double.NEGATIVE_INFINITY, 0, Double.POSITIVE_INFINITY, 0);

  /** Far more than the rounding of a standardized argument, which so cannot cross an edge. */
  private static final double MARGIN = 1e-12;

  /** For a function that keeps a limit once it has reached it, on either side of {@code centre}. */
  public static FlatEnds of(DoubleUnaryOperator function, double centre) {
    double below = edge(function, centre, Double.NEGATIVE_INFINITY);
    double above = edge(function, centre, Double.POSITIVE_INFINITY);
    return new FlatEnds(
        below - MARGIN * Math.abs(below),
        function.applyAsDouble(Double.NEGATIVE_INFINITY),
        above + MARGIN * Math.abs(above),
        function.applyAsDouble(Double.POSITIVE_INFINITY));
  }

  /** The first double on the way to the end that gives the end's value, by bisection. */
  private static double edge(DoubleUnaryOperator function, double centre, double end) {
    double limit = function.applyAsDouble(end);
    long near = ordered(Double.doubleToLongBits(centre));
    long far = ordered(Double.doubleToLongBits(end));
    for (int step = 0; step < Long.SIZE; step++) {
      long middle = (near & far) + ((near ^ far) >> 1);
      if (function.applyAsDouble(Double.longBitsToDouble(ordered(middle))) == limit) {
        far = middle;
      } else {
        near = middle;
      }
    }
    return Double.longBitsToDouble(ordered(far));
  }

  /** From a double's bits to a long that sorts as it does, and back. */
  private static long ordered(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }
}
