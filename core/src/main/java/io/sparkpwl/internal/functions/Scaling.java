package io.sparkpwl.internal.functions;

/**
 * How a function of (x, location, scale) comes from the table of its standard form. The methods
 * test {@code this} and are not overridden, so the JIT folds the tests away in generated code and
 * hoists them out of batch loops.
 */
public enum Scaling {
  /** A function of x alone. */
  PLAIN,
  DENSITY,
  LOG_DENSITY,
  CDF,
  QUANTILE;

  /** What to look up in the table. */
  public double argument(double x, double location, double scale) {
    return this == PLAIN || this == QUANTILE ? x : (x - location) * reciprocal(scale);
  }

  /** The function's value, from the table's. NaN means that the exact formula must answer. */
  public double result(double standard, double location, double scale) {
    if (this == QUANTILE) {
      return scale > 0 ? location + scale * standard : Double.NaN;
    }
    return this == DENSITY
        ? standard * reciprocal(scale)
        : this == LOG_DENSITY ? standard - Math.log(scale) : standard;
  }

  /** As {@link #argument}, with no reciprocal to round or to overflow. */
  public double exactArgument(double x, double location, double scale) {
    if (!(scale > 0)) {
      return Double.NaN;
    }
    return this == PLAIN || this == QUANTILE ? x : ClosedForms.standardize(x, location, scale);
  }

  /** As {@link #result}, from a formula's value. */
  public double exactResult(double standard, double location, double scale) {
    return this == DENSITY ? standard / scale : result(standard, location, scale);
  }

  /** The relative error that is promised beside this absolute one; infinite if none is. */
  double relativeTolerance(double tolerance) {
    return this == DENSITY || this == CDF
        ? Promise.relativeCapAt(tolerance)
        : Double.POSITIVE_INFINITY;
  }

  // A reciprocal that overflows sends the argument off the table, to the exact formula.
  private static double reciprocal(double scale) {
    return scale > 0 ? 1 / scale : Double.NaN;
  }
}
