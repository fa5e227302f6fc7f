package io.sparkpwl.internal.functions;

import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * {@code numpy.interp} by binary search, which needs no set-up. Unlike a {@link Table} it takes a
 * single knot, any number of knots, and values that are not finite.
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
      if (i > 0 && knots[i] <= knots[i - 1]) {
        throw new IllegalArgumentException(
            "The knots must increase strictly, but knots[%d] is %s after %s. Sort them and remove repeats."
                .formatted(i, knots[i], knots[i - 1]));
      }
    }
    this.knots = knots;
    this.values = values;
    // Binary search tells -0.0 from 0.0.
    Arrays.setAll(knots, i -> knots[i] + 0.0);
  }

  /** The same function, bit for bit, as an indexed table; empty if a table cannot hold it. */
  public Optional<Table> indexed() {
    try {
      return Optional.of(Table.of(knots, values).withOutside(Outside.CLAMP));
    } catch (IllegalArgumentException beyondATable) {
      return Optional.empty();
    }
  }

  @Override
  public double applyAsDouble(double x) {
    if (Double.isNaN(x)) {
      return x;
    }
    int found = Arrays.binarySearch(knots, x + 0.0);
    int right = ~found;
    if (found >= 0 || right == 0 || right == knots.length) {
      return values[found >= 0 ? found : Math.max(0, right - 1)];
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
