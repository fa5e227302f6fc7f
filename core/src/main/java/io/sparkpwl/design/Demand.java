package io.sparkpwl.design;

/**
 * How many segments each cell needs to keep a bound: its part of ∫ (|f''| / (16 × error))^(1/2).
 */
final class Demand {
  /** The share of the bound that rounding may take. */
  static final double ROUNDING_SHARE = Survey.STRAY_SHARE / 2;

  /** Differences of larger values could overflow. */
  static final double LARGEST_VALUE = Double.MAX_VALUE / 8;

  /** No smooth function's need grows so much within two cells. */
  private static final int SUDDEN = 8;

  private final double[] segments;

  Demand(Samples samples, Bound bound) {
    double[] raw = new double[samples.cells()];
    double share = 16 * (MinimaxFit.ERROR_SHARE - Survey.STRAY_SHARE);
    for (int j = 0; j < raw.length; j++) {
      if (samples.allowance[j] > 0) {
        double error = Math.max(Double.MIN_VALUE, bound.at(samples.height(j)));
        raw[j] = Math.sqrt(2 * samples.allowance[j] / share) / Math.sqrt(error);
      }
    }
    // A step bends three cells by any amount, and yet needs only a segment or two.
    segments = new double[raw.length];
    for (int j = 0; j < raw.length; j++) {
      double around = Math.min(raw[Math.max(0, j - 2)], raw[Math.min(raw.length - 1, j + 2)]);
      segments[j] = Math.min(raw[j], 1 + SUDDEN * around);
    }
  }

  double in(int cell) {
    return segments[cell];
  }

  double total() {
    double total = 0;
    for (double count : segments) {
      total += count;
    }
    return total;
  }

  /** Whether doubles are too coarse for the bound in this cell, however finely it is split. */
  static boolean isBeyondDoubles(Samples samples, int cell, Bound bound) {
    return (isBeyondDoubles(samples.y[cell], bound) && isBeyondDoubles(samples.y[cell + 1], bound))
        && !samples.isPoint(cell);
  }

  private static boolean isBeyondDoubles(double value, Bound bound) {
    return Samples.rounding(value) > ROUNDING_SHARE * bound.at(value)
        || Math.abs(value) > LARGEST_VALUE;
  }
}
