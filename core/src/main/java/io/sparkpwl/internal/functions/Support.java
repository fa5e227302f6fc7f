package io.sparkpwl.internal.functions;

/**
 * Where a variable lies, with an increasing map from there to the positive numbers. That turns each
 * end into a power law at 0 or at infinity, which a table with equal parts in each octave suits.
 */
public enum Support {
  /** From 0 up. The map is the identity. */
  POSITIVE,
  /** All numbers: 1 + x, or 1 / (1 − x) below 0. */
  LINE,
  /** From 0 to 1: the odds. */
  UNIT;

  /**
   * Not positive, or NaN, outside the support. It tests {@code this} so that the JIT can fold that.
   */
  public double toIndex(double x) {
    if (this == LINE) {
      double magnitude = Math.abs(x);
      return (2 + (magnitude + x)) / (2 + (magnitude - x));
    }
    return this == UNIT ? x / (1 - x) : x;
  }

  public double fromIndex(double index) {
    if (this == LINE) {
      return index >= 1 ? index - 1 : 1 - 1 / index;
    }
    return this != UNIT ? index : index > 1 ? 1 - 1 / (1 + index) : index / (1 + index);
  }

  /** The derivative of x by the logarithm of the index. */
  public double stretch(double x) {
    return this == LINE ? 1 + Math.abs(x) : this == UNIT ? x * (1 - x) : x;
  }
}
