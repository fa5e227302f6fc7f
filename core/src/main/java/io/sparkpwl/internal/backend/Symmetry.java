package io.sparkpwl.internal.backend;

/** How a table extends to negative arguments. */
public enum Symmetry {
  /** The table is used as it is. */
  NONE,
  /** f(-x) = f(x). */
  EVEN,
  /** f(-x) = -f(x). */
  ODD;

  /** The argument to look up for {@code x}. */
  public double fold(double x) {
    return this == NONE ? x : Math.abs(x);
  }

  /** The function's value at {@code x}, from the table's value at {@code fold(x)}. */
  public double unfold(double value, double x) {
    return this == ODD ? value * Math.copySign(1, x) : value;
  }
}
