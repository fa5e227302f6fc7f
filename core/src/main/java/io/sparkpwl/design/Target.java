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
 */
record Target(
    UnaryOperator<double[]> function, double lo, double hi, Domain domain, List<Double> marks) {
  /** Adapts a scalar function, so that an exception names its argument. */
  static UnaryOperator<double[]> eachOf(DoubleUnaryOperator function) {
    return x -> {
      double[] y = new double[x.length];
      for (int i = 0; i < x.length; i++) {
        Budget.heedInterrupt();
        try {
          y[i] = function.applyAsDouble(x[i]);
        } catch (Exception e) { // Scala throws checked ones undeclared.
          restoreInterrupt(e);
          Budget.heedInterrupt();
          throw undefined(x[i], e);
        }
      }
      return y;
    };
  }

  /** The function's values, all finite. */
  double[] sample(double[] x) {
    Budget.heedInterrupt();
    double[] y = x.length == 0 ? x : function.apply(x.clone());
    Budget.heedInterrupt();
    if (y.length != x.length) {
      throw new IllegalArgumentException(
          "The function must give one value for each argument, but gave %d for %d."
              .formatted(y.length, x.length));
    }
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(y[i])) {
        throw new DesignException(
            Reason.UNDEFINED, "The function is %s at x = %s. %s".formatted(y[i], x[i], REMEDY));
      }
    }
    return y;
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
    return Math.min(hi, Math.max(lo, domain.nearest(x)));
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
