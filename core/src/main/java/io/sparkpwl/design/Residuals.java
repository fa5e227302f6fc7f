package io.sparkpwl.design;

/**
 * How far a sampled function lies above and below each chord between given knots, and the knot
 * values that centre that error in its bound.
 */
final class Residuals {
  private final double[] onPolyline;

  /** Per segment, how far the function may be from the chord, with rounding. */
  private final double[] above;

  private final double[] below;

  /** Per segment, the least and the most that its two ends may be raised by, within the bound. */
  private final double[] least;

  private final double[] most;

  /** Per segment, the least error that is allowed in it. */
  private final double[] allowed;

  private final int[] furthest;

  /**
   * @param knots increasing, from the first sample to the last, less {@code origin}; with one at
   *     each end of every cell that is in a gap
   * @param origin lets equally spaced knots lie between the doubles of an interval far from 0
   */
  Residuals(Samples samples, Bound bound, double[] knots, double origin) {
    int segments = knots.length - 1;
    onPolyline = new double[knots.length];
    above = new double[segments];
    below = new double[segments];
    least = new double[segments];
    most = new double[segments];
    allowed = new double[segments];
    furthest = new int[segments];
    double[] x = samples.x;
    double[] y = samples.y;

    int[] cellOf = new int[knots.length];
    for (int k = 0, cell = 0; k < knots.length; k++) {
      while (cell < samples.cells() - 1 && x[cell + 1] - origin <= knots[k]) {
        cell++;
      }
      cellOf[k] = cell;
      double share = (knots[k] - (x[cell] - origin)) / (x[cell + 1] - x[cell]);
      onPolyline[k] = share == 0 ? y[cell] : y[cell] + Math.min(1, share) * (y[cell + 1] - y[cell]);
    }
    onPolyline[segments] = y[samples.cells()];

    for (int k = 0; k < segments; k++) {
      int last = cellOf[k + 1];
      last -= last > cellOf[k] && x[last] - origin >= knots[k + 1] ? 1 : 0;
      measure(samples, bound, k, cellOf[k], last, knots, origin);
    }
  }

  private void measure(
      Samples samples, Bound bound, int k, int first, int last, double[] knots, double origin) {
    if (samples.isInGap(first)) {
      // The knots beside a gap keep their own values.
      return;
    }
    double width = knots[k + 1] - knots[k];
    double rise = onPolyline[k + 1] - onPolyline[k];
    boolean atKnotsOnly = first == last && samples.isPoint(first);
    double height = Math.max(Math.abs(onPolyline[k]), Math.abs(onPolyline[k + 1]));
    double rounding = atKnotsOnly ? 0 : Samples.rounding(height, rise, width);
    double over = 0;
    double under = 0;
    double lowest = Double.NEGATIVE_INFINITY;
    double highest = Double.POSITIVE_INFINITY;
    double tightest = Double.POSITIVE_INFINITY;
    double worst = 0;
    double left = 0;
    for (int j = first; j <= last; j++) {
      double along = (samples.x[j + 1] - origin - knots[k]) / width;
      double right = j == last ? 0 : samples.y[j + 1] - (onPolyline[k] + along * rise);
      double error = MinimaxFit.ERROR_SHARE * bound.in(samples, j);
      double up = (left > right ? left : right) + samples.allowance[j] + rounding;
      double down = samples.allowance[j] + rounding - (left < right ? left : right);
      over = up > over ? up : over;
      under = down > under ? down : under;
      lowest = up - error > lowest ? up - error : lowest;
      highest = error - down < highest ? error - down : highest;
      tightest = error < tightest ? error : tightest;
      if (Math.abs(right) > worst * error) {
        worst = Math.abs(right) / error;
        furthest[k] = j + 1;
      }
      left = right;
    }
    // Between knots this close, raising one more than the other could make the slope overflow.
    boolean pinned = !atKnotsOnly && !(tightest / width < Double.MAX_VALUE / 8);
    above[k] = over;
    below[k] = under;
    least[k] = pinned ? Math.max(0, lowest) : lowest;
    most[k] = pinned ? Math.min(0, highest) : highest;
    allowed[k] = tightest;
  }

  /** Each value is moved to the middle of what the two segments that meet there allow. */
  double[] centredValues() {
    double[] values = onPolyline.clone();
    for (int knot = 0; knot < values.length; knot++) {
      values[knot] += shift(knot);
    }
    return values;
  }

  private double shift(int knot) {
    return (leastAt(knot) + mostAt(knot)) / 2;
  }

  /** Whether some value at this knot keeps the bound in both of its segments. */
  boolean holdsAt(int knot) {
    return leastAt(knot) <= mostAt(knot);
  }

  /** About how many times too large the worst error is; at most 1 if every knot holds. */
  double excess() {
    double worst = 1;
    for (int knot = 0; knot < onPolyline.length; knot++) {
      if (!holdsAt(knot)) {
        double error = Math.min(allowed[left(knot)], allowed[right(knot)]);
        double excess = 1 + (leastAt(knot) - mostAt(knot)) / (2 * error);
        worst = Math.max(worst, Math.nextUp(excess));
      }
    }
    return worst;
  }

  /** A bound on the absolute error of the table with the centred values. */
  double maxError() {
    double worst = 0;
    for (int k = 0; k < above.length; k++) {
      worst = Math.max(worst, above[k] - Math.min(shift(k), shift(k + 1)));
      worst = Math.max(worst, below[k] + Math.max(shift(k), shift(k + 1)));
    }
    return worst;
  }

  /** Of the two segments at this knot, the one that takes more of its bound. */
  int worseSegmentAt(int knot) {
    return strain(left(knot)) > strain(right(knot)) ? left(knot) : right(knot);
  }

  private double strain(int segment) {
    double error = above[segment] + below[segment];
    return error == 0 ? 0 : error / allowed[segment];
  }

  /** The sample inside a segment that is furthest from its chord; 0 if none is off it. */
  int furthestSample(int segment) {
    return furthest[segment];
  }

  private double leastAt(int knot) {
    return Math.max(least[left(knot)], least[right(knot)]);
  }

  private double mostAt(int knot) {
    return Math.min(most[left(knot)], most[right(knot)]);
  }

  private static int left(int knot) {
    return Math.max(0, knot - 1);
  }

  private int right(int knot) {
    return Math.min(above.length - 1, knot);
  }
}
