package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/**
 * The function to tabulate and its domain: the doubles, or the integers, from lo to hi.
 *
 * @param marks points that must be among the probes, if they are in the domain
 */
record Target(
    UnaryOperator<double[]> function, double lo, double hi, boolean integers, List<Double> marks) {
  /** Adapts a scalar function, so that an exception names its argument. */
  static UnaryOperator<double[]> eachOf(DoubleUnaryOperator function) {
    return x -> {
      double[] y = new double[x.length];
      for (int i = 0; i < x.length; i++) {
        try {
          y[i] = function.applyAsDouble(x[i]);
        } catch (RuntimeException e) {
          throw undefined(x[i], e);
        }
      }
      return y;
    };
  }

  /** The function's values, all finite. */
  double[] sample(double[] x) {
    double[] y = function.apply(x.clone());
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

  /** The point of the domain that is nearest to {@code x}. */
  double snap(double x) {
    return Math.min(hi, Math.max(lo, integers ? Math.rint(x) : x));
  }

  /** Whether the domain has a point between these two. */
  boolean hasPointBetween(double left, double right) {
    double middle = snap(left + (right - left) / 2);
    return left < middle && middle < right;
  }

  private static final String REMEDY =
      "Choose an interval without that point, or give the function a finite value there.";

  private static DesignException undefined(double x, RuntimeException cause) {
    String detail = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    return new DesignException(
        Reason.UNDEFINED,
        "The function fails at x = %s (%s). %s"
            .formatted(x, detail.lines().findFirst().orElse(""), REMEDY),
        cause);
  }
}
