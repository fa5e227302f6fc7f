package io.sparkpwl.internal.cli.input.columns;

import java.util.List;
import java.util.stream.IntStream;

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

  /** Neither empty nor marked as missing. */
  public static boolean isPresent(String cell) {
    return !cell.isEmpty() && !Missing.looksMissing(cell);
  }

  /** The columns in which most cells that are present are values. */
  public static IntStream columnsOfValues(List<List<String>> rows, int width) {
    return IntStream.range(0, width)
        .filter(
            i -> {
              List<String> cells =
                  rows.stream().filter(row -> i < row.size()).map(row -> row.get(i)).toList();
              return 2 * cells.stream().filter(Cell::isValue).count()
                  > cells.stream().filter(Cell::isPresent).count();
            });
  }
}
