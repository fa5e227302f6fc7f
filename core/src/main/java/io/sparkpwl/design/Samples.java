package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.Arrays;

/**
 * A function's values at increasing points, and how far it may stray from the polyline through
 * them. Cell j lies between points j and j + 1. A value of NaN puts the cells beside it in a gap.
 */
final class Samples {
  final Target target;
  final double[] x;
  final double[] y;

  /**
   * Per cell of width h, h² |f''| / 2, from the larger of the second differences at its two ends.
   * That is four times what a smooth function strays, as much as a kink in the cell does, and at
   * most twice the height of any noise.
   */
  final double[] bend;

  /** The same, but 0 for a cell that holds no point of the domain. */
  final double[] allowance;

  Samples(Target target, double[] x, double[] y) {
    this.target = target;
    this.x = x;
    this.y = y;
    bend = new double[x.length - 1];
    Arrays.setAll(bend, j -> isInGap(j) ? 0 : bendOf(j));
    allowance = new double[bend.length];
    Arrays.setAll(allowance, j -> bend[j] == 0 || isPoint(j) ? 0 : bend[j]);
  }

  private double bendOf(int cell) {
    double left = bendAt(cell, cell + 1);
    double right = bendAt(cell + 1, cell);
    if (!Double.isNaN(left + right)) {
      return Math.max(left, right);
    }
    if (!Double.isNaN(left) && cell > 0) {
      return left;
    }
    // With a gap or an end on each side, nothing is known of the cell until it is split.
    return !Double.isNaN(right) && cell < cells() - 1 ? right : Double.MAX_VALUE / 8;
  }

  /**
   * Half the polyline's second difference at one end of a cell. Its step is the cell's own width: a
   * nearer neighbour would magnify noise, and splitting the cell would only pass that on to the
   * next. It is NaN if that step ends in a gap.
   */
  private double bendAt(int end, int otherEnd) {
    int outward = end - otherEnd;
    double width = Math.abs(x[end] - x[otherEnd]);
    double step = Math.min(width, outward > 0 ? x[x.length - 1] - x[end] : x[end] - x[0]);
    if (step == 0) {
      return 0;
    }
    double inside = (y[otherEnd] - y[end]) * (step / width);
    double half = Math.abs(inside / 2 + rise(end, outward, step) / 2);
    return half <= noise(y[end]) ? 0 : half;
  }

  /** What the polyline rises from a point, over a distance to its left (-1) or right (1). */
  private double rise(int point, int direction, double distance) {
    int last = direction > 0 ? x.length - 1 : 0;
    int near = point;
    // The stride doubles, since a wide cell may lie beside millions of narrow ones.
    for (int stride = 1; stride > 0; ) {
      int next = near + direction * stride;
      boolean within = direction * (last - next) > 0 && Math.abs(x[next] - x[point]) < distance;
      near = within ? next : near;
      stride = within ? 2 * stride : stride / 2;
    }
    int far = near + direction;
    double share = (distance - Math.abs(x[near] - x[point])) / Math.abs(x[far] - x[near]);
    return y[near] - y[point] + Math.min(1, share) * (y[far] - y[near]);
  }

  static Samples take(Target target, double[] x) {
    return new Samples(target, x, target.sample(x));
  }

  /** As {@link #take}, with NaN where the function is undefined. */
  static Samples takeWhereDefined(Target target, double[] x) {
    return new Samples(target, x, target.sampleWhereDefined(x));
  }

  /** Differences from {@code value} that are smaller than this are rounding, not shape. */
  static double noise(double value) {
    return 4 * Math.ulp(value);
  }

  int cells() {
    return bend.length;
  }

  double width(int cell) {
    return x[cell + 1] - x[cell];
  }

  /** The larger magnitude at the cell's ends. */
  double height(int cell) {
    double left = Math.abs(y[cell]);
    double right = Math.abs(y[cell + 1]);
    return left > right ? left : right;
  }

  boolean isInGap(int cell) {
    return Double.isNaN(y[cell]) || Double.isNaN(y[cell + 1]);
  }

  /** Whether the domain has no point inside the cell, so that knots at its ends are exact. */
  boolean isPoint(int cell) {
    return !target.hasPointBetween(x[cell], x[cell + 1]);
  }

  /** The first point at or above {@code at}. */
  int firstFrom(double at) {
    int found = Arrays.binarySearch(x, at + 0.0);
    return Math.min(cells(), found < 0 ? ~found : found);
  }

  /** The last point at or below {@code at}. */
  int lastUpTo(double at) {
    int first = firstFrom(at);
    return x[first] > at ? Math.max(0, first - 1) : first;
  }

  /** The function's magnitude at a point beside {@code at}. */
  double heightNear(double at) {
    return Math.abs(y[firstFrom(at)]);
  }

  /** These samples and more, whose points must increase. */
  Samples plus(double[] moreX, double[] moreY) {
    double[] allX = new double[x.length + moreX.length];
    double[] allY = new double[allX.length];
    int count = 0;
    for (int i = 0, k = 0; i < x.length || k < moreX.length; ) {
      boolean own = k == moreX.length || (i < x.length && x[i] <= moreX[k]);
      allX[count] = own ? x[i] : moreX[k];
      allY[count] = own ? y[i++] : moreY[k++];
      if (count == 0 || allX[count] > allX[count - 1]) {
        count++;
      }
    }
    return new Samples(target, Arrays.copyOf(allX, count), Arrays.copyOf(allY, count));
  }

  /** The cell that bends most. */
  int worstCell() {
    return largest(bend);
  }

  /** The point where the function is furthest from 0. */
  int peak() {
    return largest(y);
  }

  /** What rounding may add to a table's error: in the function, in the fit and in a lookup. */
  double rounding() {
    return rounding(y[peak()]);
  }

  /** The same where the function has this value. A table can hold 0 exactly. */
  static double rounding(double value) {
    return value == 0 ? 0 : 2 * noise(value);
  }

  /** The same for a segment, whose slope may overflow or lose digits to underflow. */
  static double rounding(double height, double rise, double width) {
    double slope = Math.abs(rise / width);
    if (slope >= Double.MIN_NORMAL || rise == 0) {
      return slope < Double.MAX_VALUE / 2 ? rounding(height) : Double.POSITIVE_INFINITY;
    }
    return rounding(height) + Double.MIN_VALUE * width;
  }

  /** The table's largest error at these points, plus the allowance for what lies beside each. */
  double maxError(Table table) {
    double worst = 0;
    for (int i = 0; i < x.length; i++) {
      worst = Math.max(worst, Math.abs(table.lookup(x[i]) - y[i]) + allowanceBeside(i));
    }
    return worst;
  }

  double allowanceBeside(int point) {
    return Math.max(allowance[Math.max(0, point - 1)], allowance[Math.min(cells() - 1, point)]);
  }

  private static int largest(double[] values) {
    int at = 0;
    for (int i = 1; i < values.length; i++) {
      if (Math.abs(values[i]) > Math.abs(values[at]) || Double.isNaN(values[at])) {
        at = i;
      }
    }
    return at;
  }
}
