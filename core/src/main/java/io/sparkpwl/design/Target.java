package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * The function to tabulate and its domain: the values that its argument can take, from lo to hi.
 *
 * @param marks points that must be among the probes, if they are in the domain
 * @param keepsFunction whether the table's user can fill any gap with the function itself
 */
record Target(
    UnaryOperator<double[]> function,
    double lo,
    double hi,
    Domain domain,
    List<Double> marks,
    boolean keepsFunction) {
  /** A function of all doubles from lo to hi. */
  Target(UnaryOperator<double[]> function, double lo, double hi) {
    this(function, lo, hi, new Domain.Doubles(), List.of(), false);
  }

  Target withMarks(List<Double> points) {
    return new Target(function, lo, hi, domain, points, keepsFunction);
  }

  Target keepingFunction() {
    return new Target(function, lo, hi, domain, marks, true);
  }

  Target over(Domain values, double first, double last) {
    return new Target(function, first, last, values, marks, keepsFunction);
  }

  /** Adapts a scalar function, so that an exception names its argument. */
  record EachOf(DoubleUnaryOperator function) implements UnaryOperator<double[]> {
    @Override
    public double[] apply(double[] x) {
      return apply(x, -1);
    }

    /** With NaN for an exception, until those cover more than this width: they are slow. */
    double[] apply(double[] x, double excused) {
      double[] y = new double[x.length];
      DesignException firstInRow = null;
      double from = 0;
      for (int i = 0; i < x.length; i++) {
        Budget.heedInterrupt();
        try {
          y[i] = function.applyAsDouble(x[i]);
          firstInRow = null;
        } catch (Exception e) { // Scala throws checked ones undeclared.
          restoreInterrupt(e);
          Budget.heedInterrupt();
          if (firstInRow == null) {
            firstInRow = undefined(x[i], e);
            from = x[i];
          }
          if (x[i] - from > excused) {
            throw firstInRow;
          }
          y[i] = Double.NaN;
        }
      }
      return y;
    }
  }

  /** The function's values, all finite. */
  double[] sample(double[] x) {
    double[] y = call(function, x);
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(y[i])) {
        throw notFinite(x[i], y[i]);
      }
    }
    return y;
  }

  /** The function's values at increasing points, with NaN where it fails or is not finite. */
  double[] sampleWhereDefined(double[] x) {
    // Only the first probes lie close enough together to tell how wide a failure is.
    double excused =
        x.length > Points.PROBES ? Designer.MAX_GAP_SHARE * span() : Double.POSITIVE_INFINITY;
    double[] y =
        call(function instanceof EachOf each ? at -> each.apply(at, excused) : function, x);
    for (int i = 0; i < y.length; i++) {
      y[i] = Double.isFinite(y[i]) ? y[i] : Double.NaN;
    }
    return y;
  }

  /** Asks the function again, for the reason why it had no value at this point. */
  DesignException undefinedAt(double x) {
    double y = call(function, new double[] {x})[0];
    return notFinite(x, Double.isFinite(y) ? Double.NaN : y);
  }

  private static DesignException notFinite(double x, double y) {
    return new DesignException(
        Reason.UNDEFINED, "The function is %s at x = %s. %s".formatted(y, x, REMEDY));
  }

  private static double[] call(UnaryOperator<double[]> function, double[] x) {
    Budget.heedInterrupt();
    double[] y = x.length == 0 ? x : function.apply(x.clone());
    Budget.heedInterrupt();
    if (y.length != x.length) {
      throw new IllegalArgumentException(
          "The function must give one value for each argument, but gave %d for %d."
              .formatted(y.length, x.length));
    }
    return y;
  }

  boolean holdsZero() {
    return lo <= 0 && hi >= 0;
  }

  double span() {
    return hi - lo;
  }

  /** How many steps the domain has; infinite for a continuum. */
  double steps() {
    return domain.steps(lo, hi);
  }

  /** The point of the domain that is nearest to {@code x}. */
  double snap(double x) {
    return Math.min(hi, Math.max(lo, domain.nearest(x))) + 0.0;
  }

  /** Whether the domain has a point between these two. */
  boolean hasPointBetween(double left, double right) {
    double middle = snap(left + (right - left) / 2);
    return left < middle && middle < right;
  }

  private static final String REMEDY =
      "Choose an interval without that point, or give the function a finite value there.";

  /** A function that was interrupted while it waited has cleared the thread's flag. */
  private static void restoreInterrupt(Exception failure) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable link = failure; link != null && seen.add(link); link = link.getCause()) {
      if (link instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static DesignException undefined(double x, Exception cause) {
    String detail = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    return new DesignException(
        Reason.UNDEFINED,
        "The function fails at x = %s (%s). %s"
            .formatted(x, detail.lines().findFirst().orElse(""), REMEDY),
        cause);
  }
}
