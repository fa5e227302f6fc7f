package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.table.Octaves;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Designs a table with equal parts in each octave, for a costly function that is known to be
 * smooth.
 *
 * @param direction 1 if the function never falls, -1 if it never rises, and else 0
 */
public record OctaveDesign(DoubleUnaryOperator function, int direction, Promise promise) {
  /** The share of the bound that the table uses. The rest is for the surrogate and for a GPU. */
  private static final double ERROR_SHARE = 0.5;

  private static final double WITH_SURROGATE = 0.55;
  private static final int TRIAL_SEGMENTS = 2048;

  /** A table on nearly all of [lo, hi]; empty if it needs more than {@code mostSegments}. */
  public Optional<Lookup> design(double lo, double hi, int mostSegments) {
    return Surrogate.of(function, lo, hi, promise)
        .flatMap(quick -> refine(quick, lo, hi, mostSegments));
  }

  private Optional<Lookup> refine(
      DoubleUnaryOperator quick, double lo, double hi, int mostSegments) {
    long first = Double.doubleToLongBits(lo);
    long last = Double.doubleToLongBits(hi);
    int shift =
        Math.min(
            Octaves.MANTISSA_BITS - 4, Math.getExponent((double) (last - first) / TRIAL_SEGMENTS));
    while (shift > 0 && (last - first) >> shift < mostSegments) {
      long start = ((first >> shift) + 1) << shift;
      long step = 1L << shift;
      double[] knots = new double[(int) ((last - start) >> shift) + 1];
      Arrays.setAll(knots, i -> Double.longBitsToDouble(start + i * step));
      double[] values = Arrays.stream(knots).map(quick).toArray();
      double excess = 0;
      double maxError = 0;
      for (int i = 1; i < knots.length; i++) {
        double middle = quick.applyAsDouble(knots[i - 1] / 2 + knots[i] / 2);
        double error = Math.abs(values[i - 1] / 2 + values[i] / 2 - middle);
        maxError = Math.max(maxError, error);
        excess = Math.max(excess, error / promise.at(middle) / ERROR_SHARE);
      }
      if (excess <= 1) {
        Table table = Table.of(knots, inOrder(knots, values));
        return Optional.of(
            new Lookup(
                table.withAccuracy(promise.tolerance(), promise.rtol(), maxError, WITH_SURROGATE),
                Symmetry.NONE,
                0.99 * (1 - WITH_SURROGATE) * promise.relativeCap()));
      }
      // Halving the segments quarters the error.
      shift -= Math.min(64, Math.getExponent(excess) / 2 + 1);
    }
    return Optional.empty();
  }

  /**
   * The ends are exact, so that the table meets the formula, and so is 1, the centre of any
   * symmetry. No rounding takes a step backwards.
   */
  private double[] inOrder(double[] knots, double[] values) {
    int last = values.length - 1;
    values[0] = function.applyAsDouble(knots[0]);
    values[last] = function.applyAsDouble(knots[last]);
    int one = Arrays.binarySearch(knots, 1);
    if (one >= 0) {
      values[one] = function.applyAsDouble(1);
    }
    for (int i = 1; i < last && direction != 0; i++) {
      values[i] =
          direction
              * Math.min(
                  direction * values[last],
                  Math.max(direction * values[i - 1], direction * values[i]));
    }
    return values;
  }
}
