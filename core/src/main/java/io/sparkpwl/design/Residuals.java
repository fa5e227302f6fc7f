package io.sparkpwl.design;

/**
 * How far a sampled function lies above and below each chord between given knots, and the knot
 * values that centre that error.
 */
final class Residuals {
  private final double[] onPolyline;
  private final double[] above;
  private final double[] below;
  private final int[] furthest;

  /**
   * @param knots increasing, from the first sample to the last, less {@code origin}
   * @param origin lets equally spaced knots lie between the doubles of an interval far from 0
   */
  Residuals(Samples samples, double[] knots, double origin) {
    int segments = knots.length - 1;
    onPolyline = new double[knots.length];
    above = new double[segments];
    below = new double[segments];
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
      onPolyline[k] = y[cell] + Math.min(1, share) * (y[cell + 1] - y[cell]);
    }
    onPolyline[segments] = y[samples.cells()];

    for (int k = 0; k < segments; k++) {
      double width = knots[k + 1] - knots[k];
      double rise = onPolyline[k + 1] - onPolyline[k];
      above[k] = Math.max(samples.allowance[cellOf[k]], samples.allowance[cellOf[k + 1]]);
      below[k] = above[k];
      double largest = 0;
      for (int i = cellOf[k] + 1; i <= cellOf[k + 1]; i++) {
        double residual = y[i] - (onPolyline[k] + (x[i] - origin - knots[k]) / width * rise);
        double allowance = samples.allowanceBeside(i);
        above[k] = Math.max(above[k], allowance + residual);
        below[k] = Math.max(below[k], allowance - residual);
        if (Math.abs(residual) > largest && x[i] - origin < knots[k + 1]) {
          largest = Math.abs(residual);
          furthest[k] = i;
        }
      }
    }
  }

  /** Each value is moved to the middle of the error in the two segments that meet there. */
  double[] centredValues() {
    double[] values = onPolyline.clone();
    for (int knot = 0; knot < values.length; knot++) {
      values[knot] += (beside(above, knot) - beside(below, knot)) / 2;
    }
    return values;
  }

  /** A bound on the error that this knot's centred value causes, in either of its segments. */
  double errorAt(int knot) {
    return (beside(above, knot) + beside(below, knot)) / 2;
  }

  /** A bound on the error of the table with the centred values. */
  double maxError() {
    double worst = 0;
    for (int knot = 0; knot < onPolyline.length; knot++) {
      worst = Math.max(worst, errorAt(knot));
    }
    return worst;
  }

  /** Of the two segments at this knot, the one with more error. */
  int worseSegmentAt(int knot) {
    int left = Math.max(0, knot - 1);
    int right = Math.min(above.length - 1, knot);
    return above[left] + below[left] > above[right] + below[right] ? left : right;
  }

  /** The sample inside a segment that is furthest from its chord; 0 if none is off it. */
  int furthestSample(int segment) {
    return furthest[segment];
  }

  private static double beside(double[] perSegment, int knot) {
    return Math.max(
        perSegment[Math.max(0, knot - 1)], perSegment[Math.min(perSegment.length - 1, knot)]);
  }
}
