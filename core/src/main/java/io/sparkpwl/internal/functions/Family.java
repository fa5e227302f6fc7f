package io.sparkpwl.internal.functions;

/**
 * How a function of (x, location, scale) comes from the table of its standard form. Generated code
 * calls these methods on a constant, so the JIT inlines them and folds a constant scale.
 */
public enum Family {
  /** A function of x alone. */
  PLAIN(false) {
    @Override
    public double argument(double x, double location, double scale) {
      return x;
    }
  },
  DENSITY(true) {
    @Override
    public double result(double standard, double location, double scale) {
      return standard * reciprocal(scale);
    }
  },
  CDF(true),
  /** Tabulated in p - 1/2, where it is odd. */
  QUANTILE(false) {
    @Override
    public double argument(double p, double location, double scale) {
      return p - 0.5;
    }

    @Override
    public double standardX(double argument) {
      return argument + 0.5;
    }

    @Override
    public double result(double standard, double location, double scale) {
      return scale > 0 ? location + scale * standard : Double.NaN;
    }
  };

  private final boolean keepsRelativeError;

  Family(boolean keepsRelativeError) {
    this.keepsRelativeError = keepsRelativeError;
  }

  /** What to look up in the table. */
  public double argument(double x, double location, double scale) {
    return (x - location) * reciprocal(scale);
  }

  /** The x of the standard form that has this table argument. */
  public double standardX(double argument) {
    return argument;
  }

  /** The function's value, from the table's. NaN means that the exact formula must answer. */
  public double result(double standard, double location, double scale) {
    return standard;
  }

  /** The relative error that is promised beside this absolute one; infinite if none is. */
  double relativeTolerance(double tolerance) {
    return keepsRelativeError ? Math.min(1000 * tolerance, 0.01) : Double.POSITIVE_INFINITY;
  }

  // A reciprocal that overflows sends the argument off the table, to the exact formula.
  private static double reciprocal(double scale) {
    return scale > 0 ? 1 / scale : Double.NaN;
  }
}
