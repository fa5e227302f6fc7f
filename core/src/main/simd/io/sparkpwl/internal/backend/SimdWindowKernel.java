package io.sparkpwl.internal.backend;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Goes down all the rows in strips that are three vectors wide, or two; or four, if that is all.
 */
final class SimdWindowKernel implements WindowKernel {
  private static final VectorSpecies<Double> DOUBLES =
      DoubleVector.SPECIES_PREFERRED.length() <= COLUMN_STEP
          ? DoubleVector.SPECIES_PREFERRED
          : DoubleVector.SPECIES_256;
  private static final int LANES = DOUBLES.length();

  @Override
  public void spread(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    if (columns.length == 4 * LANES) {
      spreadFour(nodes, at, rowStarts, rows, columns);
      return;
    }
    int column = 0;
    for (; takesThree(columns.length - column); column += 3 * LANES) {
      spreadThree(nodes, at + column, rowStarts, rows, columns, column);
    }
    for (; column < columns.length; column += 2 * LANES) {
      spreadTwo(nodes, at + column, rowStarts, rows, columns, column);
    }
  }

  @Override
  public double gather(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    if (columns.length == 4 * LANES) {
      return gatherFour(nodes, at, rowStarts, rows, columns);
    }
    double sum = 0;
    int column = 0;
    for (; takesThree(columns.length - column); column += 3 * LANES) {
      sum += gatherThree(nodes, at + column, rowStarts, rows, columns, column);
    }
    for (; column < columns.length; column += 2 * LANES) {
      sum += gatherTwo(nodes, at + column, rowStarts, rows, columns, column);
    }
    return sum;
  }

  /** One vector must not be left over. */
  private static boolean takesThree(int columnsLeft) {
    return columnsLeft == 3 * LANES || columnsLeft > 4 * LANES;
  }

  private static void spreadFour(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    DoubleVector a = fromArray(DOUBLES, columns, 0);
    DoubleVector b = fromArray(DOUBLES, columns, LANES);
    DoubleVector c = fromArray(DOUBLES, columns, 2 * LANES);
    DoubleVector d = fromArray(DOUBLES, columns, 3 * LANES);
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      DoubleVector sumA = a.fma(factor, fromArray(DOUBLES, nodes, node));
      DoubleVector sumB = b.fma(factor, fromArray(DOUBLES, nodes, node + LANES));
      DoubleVector sumC = c.fma(factor, fromArray(DOUBLES, nodes, node + 2 * LANES));
      DoubleVector sumD = d.fma(factor, fromArray(DOUBLES, nodes, node + 3 * LANES));
      sumA.intoArray(nodes, node);
      sumB.intoArray(nodes, node + LANES);
      sumC.intoArray(nodes, node + 2 * LANES);
      sumD.intoArray(nodes, node + 3 * LANES);
    }
  }

  private static void spreadThree(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns, int column) {
    DoubleVector a = fromArray(DOUBLES, columns, column);
    DoubleVector b = fromArray(DOUBLES, columns, column + LANES);
    DoubleVector c = fromArray(DOUBLES, columns, column + 2 * LANES);
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      DoubleVector first = a.fma(factor, fromArray(DOUBLES, nodes, node));
      DoubleVector second = b.fma(factor, fromArray(DOUBLES, nodes, node + LANES));
      DoubleVector third = c.fma(factor, fromArray(DOUBLES, nodes, node + 2 * LANES));
      first.intoArray(nodes, node);
      second.intoArray(nodes, node + LANES);
      third.intoArray(nodes, node + 2 * LANES);
    }
  }

  private static void spreadTwo(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns, int column) {
    DoubleVector a = fromArray(DOUBLES, columns, column);
    DoubleVector b = fromArray(DOUBLES, columns, column + LANES);
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      DoubleVector first = a.fma(factor, fromArray(DOUBLES, nodes, node));
      DoubleVector second = b.fma(factor, fromArray(DOUBLES, nodes, node + LANES));
      first.intoArray(nodes, node);
      second.intoArray(nodes, node + LANES);
    }
  }

  private static double gatherFour(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    DoubleVector a = DoubleVector.zero(DOUBLES);
    DoubleVector b = a;
    DoubleVector c = a;
    DoubleVector d = a;
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      a = fromArray(DOUBLES, nodes, node).fma(factor, a);
      b = fromArray(DOUBLES, nodes, node + LANES).fma(factor, b);
      c = fromArray(DOUBLES, nodes, node + 2 * LANES).fma(factor, c);
      d = fromArray(DOUBLES, nodes, node + 3 * LANES).fma(factor, d);
    }
    a = a.fma(fromArray(DOUBLES, columns, 0), b.mul(fromArray(DOUBLES, columns, LANES)));
    c =
        c.fma(
            fromArray(DOUBLES, columns, 2 * LANES), d.mul(fromArray(DOUBLES, columns, 3 * LANES)));
    return a.add(c).reduceLanes(VectorOperators.ADD);
  }

  private static double gatherThree(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns, int column) {
    DoubleVector a = DoubleVector.zero(DOUBLES);
    DoubleVector b = a;
    DoubleVector c = a;
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      a = fromArray(DOUBLES, nodes, node).fma(factor, a);
      b = fromArray(DOUBLES, nodes, node + LANES).fma(factor, b);
      c = fromArray(DOUBLES, nodes, node + 2 * LANES).fma(factor, c);
    }
    a = a.mul(fromArray(DOUBLES, columns, column));
    a = b.fma(fromArray(DOUBLES, columns, column + LANES), a);
    a = c.fma(fromArray(DOUBLES, columns, column + 2 * LANES), a);
    return a.reduceLanes(VectorOperators.ADD);
  }

  private static double gatherTwo(
      double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns, int column) {
    DoubleVector a = DoubleVector.zero(DOUBLES);
    DoubleVector b = a;
    for (int row = 0; row < rows.length; row++) {
      int node = at + rowStarts[row];
      DoubleVector factor = broadcast(DOUBLES, rows[row]);
      a = fromArray(DOUBLES, nodes, node).fma(factor, a);
      b = fromArray(DOUBLES, nodes, node + LANES).fma(factor, b);
    }
    a = a.mul(fromArray(DOUBLES, columns, column));
    a = b.fma(fromArray(DOUBLES, columns, column + LANES), a);
    return a.reduceLanes(VectorOperators.ADD);
  }
}
