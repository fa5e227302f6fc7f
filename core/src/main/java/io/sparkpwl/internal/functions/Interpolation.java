package io.sparkpwl.internal.functions;

import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * {@code numpy.interp} by binary search, which needs no set-up. Unlike a {@link Table} it takes a
 * single knot, any number of knots, and values that are not finite. A knot that repeats is a step,
 * and takes the last of its values.
 */
public final class Interpolation implements DoubleUnaryOperator {
  private final double[] knots;
  private final double[] values;

  /** Keeps both arrays, without a copy. */
  public Interpolation(double[] knots, double[] values) {
    if (knots.length == 0 || knots.length != values.length) {
      throw new IllegalArgumentException(
          "The knots and values must be of equal length and not empty, but there are %d knots and %d values."
              .formatted(knots.length, values.length));
    }
    for (int i = 0; i < knots.length; i++) {
      if (!Double.isFinite(knots[i])) {
        throw new IllegalArgumentException(
            "The knots must be finite, but knots[%d] is %s.".formatted(i, knots[i]));
      }
      if (i > 0 && knots[i] < knots[i - 1]) {
        throw new IllegalArgumentException(
            "The knots must increase or repeat, but knots[%d] is %s after %s. Sort them, and the values with them."
                .formatted(i, knots[i], knots[i - 1]));
      }
    }
    this.knots = knots;
    this.values = values;
  }

  /** The same function, bit for bit, as an indexed table; empty if a table cannot hold it. */
  public Optional<Table> indexed() {
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      return Optional.empty();
    }
    // Below a step at the first knot, the value is not that knot's.
    boolean startsWithStep = knots.length > 1 && knots[0] == knots[1];
    try {
      Table table =
          startsWithStep
              ? Table.piecewise(after(Math.nextDown(knots[0]), knots), after(values[0], values))
              : Table.piecewise(knots, values);
      return Optional.of(table.withOutside(Outside.CLAMP));
    } catch (IllegalArgumentException beyondATable) {
      return Optional.empty();
    }
  }

  private static double[] after(double first, double[] rest) {
    return DoubleStream.concat(DoubleStream.of(first), Arrays.stream(rest)).toArray();
  }

  /** How many knots are at or below {@code x}. */
  private int reached(double x) {
    int from = 0;
    for (int to = knots.length; from < to; ) {
      int middle = (from + to) >>> 1;
      if (knots[middle] <= x) {
        from = middle + 1;
      } else {
        to = middle;
      }
    }
    return from;
  }

  @Override
  public double applyAsDouble(double x) {
    if (Double.isNaN(x)) {
      return x;
    }
    int right = reached(x);
    if (right == 0 || right == knots.length || knots[right - 1] == x) {
      return values[Math.max(0, right - 1)];
    }
    int left = right - 1;
    double slope = (values[right] - values[left]) / (knots[right] - knots[left]);
    double value = values[left] + (x - knots[left]) * slope;
    if (Double.isFinite(value) && Double.isFinite(knots[right] - knots[left])) {
      return value;
    }
    // A difference overflowed, or a value is not finite: weigh the two ends instead.
    double share = (x / 2 - knots[left] / 2) / (knots[right] / 2 - knots[left] / 2);
    return (1 - share) * values[left] + share * values[right];
  }
}
