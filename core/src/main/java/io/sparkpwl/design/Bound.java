package io.sparkpwl.design;

/** The error that is allowed where the function is f: max(tolerance, rtol × |f|). */
record Bound(double tolerance, double rtol) {
  static Bound absolute(double tolerance) {
    return new Bound(tolerance, 0);
  }

  double at(double value) {
    // The function may come a little nearer to 0 between samples than at them.
    double relative = rtol * (1 - rtol / 2) * Math.abs(value);
    return relative > tolerance ? relative : tolerance;
  }

  /** The least that is allowed on the way from one value to another. */
  double between(double a, double b) {
    if (rtol == 0 || (a < 0) != (b < 0)) {
      return tolerance;
    }
    return at(Math.abs(a) < Math.abs(b) ? a : b);
  }

  double in(Samples samples, int cell) {
    return between(samples.y[cell], samples.y[cell + 1]);
  }

  Bound times(double factor) {
    return new Bound(factor * tolerance, factor * rtol);
  }

  /** As a refusal names it. */
  @Override
  public String toString() {
    if (rtol == 0) {
      return "a tolerance of " + tolerance;
    }
    return "an rtol of " + rtol + (tolerance == 0 ? "" : " with a tolerance of " + tolerance);
  }
}
