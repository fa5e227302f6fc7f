package io.sparkpwl.table;

import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.internal.table.Octaves;
import java.util.Arrays;

/**
 * A table whose listed knots are those of {@link Octaves}. It gives what an {@link IndexedTable}
 * would, bit for bit, at the speed of a uniform one.
 */
@SuppressWarnings("serial") // Serialized through Table.writeReplace.
final class OctaveTable extends Table implements Octaves.Holder {
  private final double[] padded;
  private final long first;
  private final long last;
  private final int shift;

  /** Whether a table on these knots is one. Its slopes must scale exactly, as normal doubles do. */
  static boolean suits(double[] knots, double[] values) {
    long step = bits(knots[1]) - bits(knots[0]);
    if (!(knots[0] >= Double.MIN_NORMAL)
        || Long.bitCount(step) != 1
        || step < 0
        || step > 1L << Octaves.MANTISSA_BITS
        || bits(knots[0]) % step != 0) {
      return false;
    }
    for (int i = 1; i < knots.length; i++) {
      double rise = Math.abs(values[i] - values[i - 1]);
      double slope = rise / (knots[i] - knots[i - 1]);
      boolean exact = rise == 0 || (slope >= Double.MIN_NORMAL && slope <= Double.MAX_VALUE);
      if (bits(knots[i]) - bits(knots[i - 1]) != step || !exact) {
        return false;
      }
    }
    return true;
  }

  OctaveTable(double[] knots, double[] values, Terms terms) {
    super(knots[0], knots[knots.length - 1], values, terms);
    padded = Grid.pad(values);
    first = bits(lo);
    last = bits(hi);
    shift = Long.numberOfTrailingZeros(bits(knots[1]) - first);
  }

  private static long bits(double x) {
    return Double.doubleToRawLongBits(x);
  }

  @Override
  public double lookup(double x) {
    return Octaves.at(padded, first, last, shift, x);
  }

  @Override
  public Octaves octaves() {
    return new Octaves(padded, first, last, shift);
  }

  @Override
  public double[] knots() {
    double[] knots = new double[segments() + 1];
    Arrays.setAll(knots, i -> Double.longBitsToDouble(first + ((long) i << shift)));
    return knots;
  }

  @Override
  public double[] values() {
    return Arrays.copyOf(padded, padded.length - 1);
  }

  @Override
  Table with(Terms terms) {
    return new OctaveTable(knots(), values(), terms);
  }
}
