package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.table.Outside;

/**
 * What the device knows of a call. Every row that this does not settle goes to a {@link Finisher}.
 */
public record ColumnCall(
    Lookup lookup,
    Scaling scaling,
    Support indexedBy,
    Operand location,
    Operand scale,
    Shortcuts shortcuts) {
  /** One of the batch's inputs by its number, or where that is negative, the constant. */
  public record Operand(int input, double constant) {
    public static Operand of(double constant) {
      return new Operand(-1, constant);
    }

    public static Operand ofInput(int input) {
      return new Operand(input, Double.NaN);
    }
  }

  /**
   * Rows off the table that need no formula.
   *
   * @param keepsNull whether a NULL x gives NULL, as a NULL location or scale always does
   * @param keepsNaN whether a NaN x gives NaN
   * @param outside {@code ERROR} leaves the other rows to the finisher
   */
  public record Shortcuts(boolean keepsNull, boolean keepsNaN, Outside outside, FlatEnds ends) {}
}
