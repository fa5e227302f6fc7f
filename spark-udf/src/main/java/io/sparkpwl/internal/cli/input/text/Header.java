package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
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

  static boolean isYear(String cell) {
    return YEAR.matcher(cell).matches();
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
        && numbers.stream().allMatch(Header::isYear)
        && IntStream.of(at)
            .anyMatch(i -> i < next.size() && isOtherThanYear(next.get(i), at.length));
  }

  /** Under a lone year, only a value shows that the year is a name. */
  private static boolean isOtherThanYear(String cell, int years) {
    return !isYear(cell) && (years > 1 || Cell.isValue(cell));
  }

  /** Whether a row has values, or lacks them, where the first row below it has. */
  static boolean isData(List<String> row, List<List<String>> below) {
    List<String> next = below.isEmpty() ? List.of() : below.get(0);
    int[] at =
        IntStream.range(0, Math.min(row.size(), next.size()))
            .filter(i -> Cell.isValue(next.get(i)))
            .toArray();
    boolean hasValue = row.stream().anyMatch(Cell::isValue);
    // Headers often leave the first column unnamed, but seldom another.
    return (hasValue || IntStream.of(at).anyMatch(i -> i > 0 || !row.get(i).isEmpty()))
        && !isYears(row, next)
        && IntStream.of(at)
            .mapToObj(row::get)
            .filter(cell -> Cell.isPresent(cell) && !Cell.isValue(cell))
            .allMatch(word -> hasValue && isMarker(word, below));
  }

  /** A word that recurs among the data, as a buoy's MM does, is no name. */
  private static boolean isMarker(String word, List<List<String>> rows) {
    return rows.stream().anyMatch(row -> row.contains(word));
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
