package io.sparkpwl.table;

import io.sparkpwl.internal.table.Grid;
import java.util.Arrays;

/** A table with equally spaced knots: the segment is found by one multiplication. */
@SuppressWarnings("serial") // Serialized through Table.writeReplace.
final class UniformTable extends Table implements Grid.Holder {
  private final double segmentsPerUnit;
  private final double[] padded;

  UniformTable(double lo, double hi, double[] values, Terms terms) {
    super(lo, hi, values, terms);
    segmentsPerUnit = segments() / (hi - lo);
    padded = Grid.pad(values);
  }

  @Override
  public double lookup(double x) {
    return Grid.at(padded, lo, hi, segmentsPerUnit, x);
  }

  @Override
  public Grid grid() {
    return new Grid(padded, lo, hi, segmentsPerUnit);
  }

  @Override
  public double[] knots() {
    return Grid.knots(lo, hi, segments());
  }

  @Override
  public double[] values() {
    return Arrays.copyOf(padded, padded.length - 1);
  }

  @Override
  Table with(Terms terms) {
    return new UniformTable(lo, hi, values(), terms);
  }
}
