package io.sparkpwl.internal.backend;

import io.sparkpwl.table.Table;
import java.io.Serializable;

/**
 * All that a backend needs to know of a function.
 *
 * @param table a backend may add up to the share of its bound that the table's own error leaves
 * @param relativeSlack the relative error that a backend may add; infinite if there is no limit
 */
public record Lookup(Table table, Symmetry symmetry, double relativeSlack) implements Serializable {
  /** A table used as it is, under its own bound alone. */
  public static Lookup of(Table table) {
    return new Lookup(table, Symmetry.NONE, Double.POSITIVE_INFINITY);
  }

  /** The value that every CPU path gives, bit for bit; NaN where the table does not reach. */
  public double at(double x) {
    return symmetry.unfold(table.lookup(symmetry.fold(x)), x);
  }
}
