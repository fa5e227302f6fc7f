package io.sparkpwl.internal.table;

import java.util.Arrays;

/**
 * The numbers of a table whose knots cut each octave into the same power of two of equal parts.
 * They are equally spaced in the bits of a double, so a lookup needs no index, however many decades
 * they span. Generated code calls {@link #at} with constants.
 *
 * @param padded the values, with the last one twice, so that x = hi needs no special case
 * @param first the bits of the first knot, which is positive
 * @param last the bits of the last knot
 * @param shift a segment holds 2^shift doubles
 */
@SuppressWarnings("ArrayRecordComponent")
public record Octaves(double[] padded, long first, long last, int shift) {
  public static final int MANTISSA_BITS = 52;

  /** What such a table also is, out of its users' sight. */
  public interface Holder {
    Octaves octaves();
  }

  /** The knots from {@code lo} to {@code hi}, which are powers of two. */
  public static double[] knots(double lo, double hi, int perOctave) {
    long step = (1L << MANTISSA_BITS) / perOctave;
    double[] knots = new double[(Math.getExponent(hi) - Math.getExponent(lo)) * perOctave + 1];
    Arrays.setAll(knots, i -> Double.longBitsToDouble(Double.doubleToRawLongBits(lo) + i * step));
    return knots;
  }

  /** The value at {@code x}, or NaN if {@code x} is NaN or outside the knots. */
  public static double at(double[] padded, long first, long last, int shift, double x) {
    long bits = Double.doubleToRawLongBits(x);
    if (bits < first || bits > last) {
      return Double.NaN;
    }
    long inSegment = (bits & ((1L << shift) - 1)) << (MANTISSA_BITS - shift);
    double fraction = Double.longBitsToDouble(inSegment | Double.doubleToRawLongBits(1)) - 1;
    return Grid.interpolate(padded, (int) ((bits - first) >>> shift), fraction);
  }
}
