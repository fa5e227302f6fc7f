package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import java.util.Locale;

/** Tells a pole or a jump from a merely sharp bend, by zooming in on it. */
final class Singularities {
  private static final int ZOOM_POINTS = 4096;

  /**
   * Near 0 doubles never run out, so a feature this share of the probes' spacing counts as a point.
   */
  private static final double NARROWEST_SHARE = 0x1p-128;

  private static final double POLE_GROWTH = 1000;

  /** How many samples from a pole's tip its flank is measured. */
  private static final int FLANK = 8;

  private Singularities() {}

  /** Whether sampling inside this cell could tell nothing more. */
  static boolean isPoint(Samples samples, int cell) {
    double left = samples.x[cell];
    double right = samples.x[cell + 1];
    return !samples.target.hasPointBetween(left, right)
        || (samples.target.domain().isContinuum()
            && right - left < NARROWEST_SHARE * Points.spacing(samples.target, left));
  }

  /** Whether a bend that is left at a point is a step larger than the tolerance. */
  static boolean isJump(double bend, double tolerance) {
    return bend > tolerance / 2;
  }

  /**
   * Follows a cell's bend down to a point.
   *
   * @throws DesignException if a step larger than {@code tolerance} remains there
   */
  static void refuseAt(Samples samples, int cell, double tolerance) {
    Target target = samples.target;
    if (!target.domain().isContinuum()) {
      return;
    }
    for (int zoom = 0; isJump(samples.bend[cell], tolerance); zoom++) {
      if (zoom == Budget.ZOOMS || isPoint(samples, cell)) {
        throw refusal(samples, cell, tolerance);
      }
      double from = samples.x[Math.max(0, cell - 1)];
      double to = samples.x[Math.min(samples.cells(), cell + 2)];
      double width = samples.x[cell + 1] - samples.x[cell];
      // Unequal neighbours could make the window far wider than the cell, and the zoom endless.
      from = Math.max(from, samples.x[cell] - 64 * width);
      to = Math.min(to, samples.x[cell + 1] + 64 * width);
      samples = Samples.take(target, Points.even(target, from, to, ZOOM_POINTS));
      cell = samples.worstCell();
    }
  }

  /** Refuses a pole where the function bends most, unless a gap could be left there. */
  static void refusePole(Samples samples, double tolerance) {
    int worst = samples.worstCell();
    if (samples.target.keepsFunction() || isAtAnEnd(samples, worst)) {
      return;
    }
    try {
      refuseAt(samples, worst, Math.max(tolerance, 2 * Samples.rounding(samples.height(worst))));
    } catch (DesignException found) {
      // A jump is no reason to refuse: it becomes a step.
      if (found.reason() != Reason.JUMP) {
        throw found;
      }
    }
  }

  /** Refuses a pole whose tip is in this cell, which has no point inside. */
  static void refusePoleIn(Samples samples, int cell, double tolerance) {
    double x = samples.x[cell];
    double away = 2 * Points.spacing(samples.target, x);
    double around = Math.max(samples.heightNear(x - away), samples.heightNear(x + away));
    // A special case at one point has no flanks, and a narrow step has flat ones.
    double flank =
        Math.max(
            Math.abs(samples.y[Math.max(0, cell - FLANK)]),
            Math.abs(samples.y[Math.min(samples.cells(), cell + FLANK)]));
    if (flank > Math.sqrt(POLE_GROWTH) * (around + tolerance)
        && samples.height(cell) > Math.max(1.5 * flank, POLE_GROWTH * (around + tolerance))
        && !isAtAnEnd(samples, cell)) {
      throw pole(shorter(x, samples.x[cell + 1]));
    }
  }

  private static boolean isAtAnEnd(Samples samples, int cell) {
    Target target = samples.target;
    double x = samples.x[cell];
    double edge = Math.min(x - target.lo(), target.hi() - x);
    return edge <= 2 * Points.spacing(target, x)
        || samples.isInGap(Math.max(0, cell - 2))
        || samples.isInGap(Math.min(samples.cells() - 1, cell + 2));
  }

  private static DesignException pole(double x) {
    return new DesignException(
        Reason.POLE,
        "The function has a pole at x = %s. Choose an interval that stays clear of it."
            .formatted(x));
  }

  private static DesignException refusal(Samples samples, int cell, double tolerance) {
    // A step bends the cells beside it as much as its own.
    int step = cell;
    for (int j = Math.max(0, cell - 1); j <= Math.min(samples.cells() - 1, cell + 1); j++) {
      step = rise(samples, j) > rise(samples, step) ? j : step;
    }
    double x = shorter(samples.x[step], samples.x[step + 1]);
    if (Math.max(Math.abs(samples.y[step]), Math.abs(samples.y[step + 1]))
        > POLE_GROWTH * (heightAround(samples.target, x) + tolerance)) {
      return pole(x);
    }
    return new DesignException(
        Reason.JUMP,
        String.format(
            Locale.ROOT,
            "The function has a jump of %.3g at x = %s, or is too steep there for doubles. Tabulate"
                + " each side of a step or a pole by itself; for rounding noise or a steep root,"
                + " keep the interval clear of that point or loosen the tolerance.",
            rise(samples, step),
            x));
  }

  private static double rise(Samples samples, int cell) {
    return Math.abs(samples.y[cell + 1] - samples.y[cell]);
  }

  private static double heightAround(Target target, double x) {
    double away = Designer.MISSABLE_SHARE * target.span();
    double[] y = target.sample(new double[] {target.snap(x - away), target.snap(x + away)});
    return Math.max(Math.abs(y[0]), Math.abs(y[1]));
  }

  /** Of two neighbours such as 0.9999999999999999 and 1.0, the one that a person would name. */
  private static double shorter(double a, double b) {
    return Double.toString(a).length() < Double.toString(b).length() ? a : b;
  }
}
