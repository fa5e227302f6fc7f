package io.sparkpwl.internal.density;

import java.io.Serializable;

/**
 * The usable rows of a density. Their weight is kept in two parts, so that taking the heaviest row
 * from it loses nothing.
 */
public record RowWeights(long rows, double heaviest, double others) implements Serializable {
  public double total() {
    return without(0);
  }

  public double without(double own) {
    return heaviest - own + others;
  }

  /** Whether {@code weight} is the total, but for the rounding of another order of adding. */
  public boolean addUpTo(double weight) {
    return Math.abs(weight / total() - 1) <= 1e-12 + 0x1p-51 * (double) rows;
  }

  public RowWeights plus(RowWeights that) {
    return new RowWeights(
        rows + that.rows,
        Math.max(heaviest, that.heaviest),
        Math.min(heaviest, that.heaviest) + others + that.others);
  }
}
