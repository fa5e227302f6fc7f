package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Missing;
import io.sparkpwl.internal.cli.input.columns.Notation;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns' names, and the rules that tell a row of names from a row of data.
 *
 * @param names none if the table has no header, and an empty one for an unnamed column
 * @param written the row as Spark parses it, which every part must have
 */
record Header(List<String> names, List<String> written, boolean inComment) implements Serializable {
  static final Header NONE = new Header(List.of(), List.of(), false);

  private static final Pattern YEAR = Pattern.compile("(1[6-9]|2[01])\\d\\d");

  boolean isRow() {
    return !written.isEmpty() && !inComment;
  }

  /** Whether all of a row's numbers are years in order, over cells that are not. */
  static boolean isYears(List<String> row, List<String> next) {
    int[] at = IntStream.range(0, row.size()).filter(i -> Notation.isNumber(row.get(i))).toArray();
    List<String> numbers = IntStream.of(at).mapToObj(row::get).toList();
    boolean inOrder =
        IntStream.range(1, at.length)
                .map(i -> Integer.signum(numbers.get(i).compareTo(numbers.get(i - 1))))
                .distinct()
                .count()
            <= 1;
    return at.length > 0
        && inOrder
        && numbers.stream().allMatch(YEAR.asMatchPredicate())
        && IntStream.of(at)
            .anyMatch(i -> i < next.size() && isOtherThanYear(next.get(i), at.length));
  }

  /** Under a lone year, only a value shows that the year is a name. */
  private static boolean isOtherThanYear(String cell, int years) {
    return !YEAR.matcher(cell).matches() && (years > 1 || Cell.isValue(cell));
  }

  /** Whether a row has values where the next one has. */
  static boolean isData(List<String> row, List<String> next) {
    return row.stream().anyMatch(Cell::isValue)
        && !isYears(row, next)
        && IntStream.range(0, Math.min(row.size(), next.size()))
            .filter(i -> Cell.isValue(next.get(i)))
            .mapToObj(row::get)
            .allMatch(cell -> cell.isEmpty() || Cell.isValue(cell) || Missing.looksMissing(cell));
  }

  /** Whether rows start with 1, 2, 3 and so on, as R numbers them. */
  static boolean areNumbered(List<List<String>> rows) {
    return !rows.isEmpty()
        && IntStream.range(0, rows.size())
            .allMatch(i -> rows.get(i).get(0).equals(String.valueOf(i + 1)));
  }

  /** R writes no name for its row names, so the first name is the second column's. */
  static List<String> afterRowNames(List<String> names) {
    return Stream.concat(Stream.of(""), names.stream()).toList();
  }
}
