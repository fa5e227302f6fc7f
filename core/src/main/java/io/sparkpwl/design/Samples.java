package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.Arrays;

/**
 * A function's values at increasing points, and how far it may stray from the polyline through
 * them. Gap j lies between points j and j + 1.
 */
final class Samples {
  final Target target;
  final double[] x;
  final double[] y;

  /**
   * Per gap, h² |f''| / 2, from the larger of the second differences at its two ends. That is four
   * times what a smooth function strays, and as much as a kink in the gap does.
   */
  final double[] bend;

  /** The same, but 0 for a gap that holds no point of the domain. */
  final double[] allowance;

  private Samples(Target target, double[] x, double[] y) {
    this.target = target;
    this.x = x;
    this.y = y;
    bend = new double[x.length - 1];
    for (int i = 1; i < bend.length; i++) {
      double left = x[i] - x[i - 1];
      double right = x[i + 1] - x[i];
      double leftShare = left / (left + right);
      double rightShare = right / (left + right);
      double offChord = Math.abs((y[i] - y[i - 1]) * rightShare - (y[i + 1] - y[i]) * leftShare);
      if (offChord > noise(y[i])) {
        bend[i - 1] = Math.max(bend[i - 1], offChord * (left / right));
        bend[i] = offChord * (right / left);
      }
    }
    allowance = new double[bend.length];
    Arrays.setAll(allowance, j -> target.hasPointBetween(x[j], x[j + 1]) ? bend[j] : 0);
  }

  static Samples take(Target target, double[] x) {
    return new Samples(target, x, target.sample(x));
  }

  /** Differences from {@code value} that are smaller than this are rounding, not shape. */
  static double noise(double value) {
    return 4 * Math.ulp(value);
  }

  int gaps() {
    return bend.length;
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

  /** The gap that bends most. */
  int worstGap() {
    return largest(bend);
  }

  /** The point where the function is furthest from 0. */
  int peak() {
    return largest(y);
  }

  /** What rounding may add to a table's error: in the function, in the fit and in a lookup. */
  double rounding() {
    return 2 * noise(y[peak()]);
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
    return Math.max(allowance[Math.max(0, point - 1)], allowance[Math.min(gaps() - 1, point)]);
  }

  private static int largest(double[] values) {
    int at = 0;
    for (int i = 1; i < values.length; i++) {
      if (Math.abs(values[i]) > Math.abs(values[at])) {
        at = i;
      }
    }
    return at;
  }
}
