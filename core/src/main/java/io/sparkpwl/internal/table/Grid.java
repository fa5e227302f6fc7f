package io.sparkpwl.internal.table;

import java.util.Arrays;

/**
 * A uniform table's numbers, shared and not copied, with its lookup as static methods. Generated
 * code calls those with constants, which takes a third off a lookup's time.
 *
 * @param padded the values, with the last one twice, so that x = hi needs no special case
 */
@SuppressWarnings("ArrayRecordComponent")
public record Grid(double[] padded, double lo, double hi, double segmentsPerUnit) {
  /** What a uniform table also is, out of its users' sight. */
  public interface Holder {
    Grid grid();
  }

  /** The knots of a uniform table. */
  public static double[] knots(double lo, double hi, int segments) {
    double segmentsPerUnit = segments / (hi - lo);
    double[] knots = new double[segments + 1];
    Arrays.setAll(knots, i -> i == segments ? hi : lo + i / segmentsPerUnit);
    return knots;
  }

  /** The values, with the last one twice. */
  public static double[] pad(double[] values) {
    double[] padded = Arrays.copyOf(values, values.length + 1);
    padded[values.length] = values[values.length - 1];
    return padded;
  }

  /** The value at {@code x}, or NaN if {@code x} is NaN or outside [lo, hi]. */
  public static double at(double[] padded, double lo, double hi, double segmentsPerUnit, double x) {
    return x >= lo && x <= hi ? interpolate(padded, (x - lo) * segmentsPerUnit) : Double.NaN;
  }

  /** As {@link #at}, where lo is 0 and {@code x} is known not to be negative. */
  public static double atMagnitude(double[] padded, double hi, double segmentsPerUnit, double x) {
    return x <= hi ? interpolate(padded, x * segmentsPerUnit) : Double.NaN;
  }

  public static double interpolate(double[] padded, int segment, double fraction) {
    double left = padded[segment];
    return left + fraction * (padded[segment + 1] - left);
  }

  private static double interpolate(double[] padded, double position) {
    int segment = (int) position;
    return interpolate(padded, segment, position - segment);
  }
}
