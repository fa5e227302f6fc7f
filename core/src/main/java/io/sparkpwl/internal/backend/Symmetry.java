package io.sparkpwl.internal.backend;

/** How a table extends to the other half of its arguments. */
public enum Symmetry {
  /** The table is used as it is. */
  NONE,
  /** f(-x) = f(x). */
  EVEN,
  /** f(-x) = -f(x). */
  ODD,
  /** f(1 - p) = -f(p), from a table up to 1/2. Both tails keep all the digits that p has. */
  COMPLEMENT;

  /** The argument to look up for {@code x}. */
  public double fold(double x) {
    if (this == COMPLEMENT) {
      return Math.min(x, 1 - x);
    }
    return this == NONE ? x : Math.abs(x);
  }

  /** The function's value at {@code x}, from the table's value at {@code fold(x)}. */
  public double unfold(double value, double x) {
    if (this == COMPLEMENT) {
      return value * Math.copySign(1, 0.5 - x);
    }
    return this == ODD ? value * Math.copySign(1, x) : value;
  }

  /** The other argument that folds as {@code x} does. */
  public double mirror(double x) {
    return this == NONE ? x : this == COMPLEMENT ? 1 - x : -x;
  }
}
