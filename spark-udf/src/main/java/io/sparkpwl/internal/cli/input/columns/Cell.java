package io.sparkpwl.internal.cli.input.columns;

/** What one cell looks like, for the rules that tell data from names and prose. */
public final class Cell {
  private Cell() {}

  /** A number, with or without a unit. */
  public static boolean isQuantity(String cell) {
    return Notation.isNumber(cell)
        || Amount.parse(cell).filter(amount -> !amount.unit().isEmpty()).isPresent();
  }

  /** A quantity or a date. */
  public static boolean isValue(String cell) {
    return isQuantity(cell) || Moment.parse(cell).isPresent();
  }
}
