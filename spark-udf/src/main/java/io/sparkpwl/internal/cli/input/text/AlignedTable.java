package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Missing;
import io.sparkpwl.internal.cli.input.text.Alignment.Span;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A sample read as columns separated by spaces. Only a column of values sets such a table apart
 * from one column of phrases.
 *
 * @param start the index, among the lines, of the table's first
 * @param rows that line's cells, which may be names, and those of the lines below it
 */
record AlignedTable(int start, Alignment alignment, List<List<String>> rows) {
  /** The share of rows that must fit. The others are errors that quote them. */
  private static final double MIN_FIT = 0.9;

  /** The table in these lines, of which none is blank, from the first header that fits. */
  static Optional<AlignedTable> find(List<String> lines, boolean titled) {
    int limit = Math.min(lines.size(), titled ? SampleRows.MAX_TITLE_ROWS : 1);
    for (int i = 0; i < limit; i++) {
      List<String> top = Alignment.words(lines.get(i));
      List<String> next = Alignment.words(lines.get(Math.min(i + 1, lines.size() - 1)));
      boolean names = top.stream().noneMatch(Cell::isValue) || Header.isYears(top, next);
      boolean first = names ? hasValue(next) : i == 0 && next.size() == top.size();
      // A list such as "1, 2" has commas for a separator, and "12 €" is one value.
      if (first
          && !next.subList(0, next.size() - 1).stream().allMatch(word -> word.matches(".*[,;]"))
          && !Cell.isValue(lines.get(Math.min(i + 1, lines.size() - 1)).strip())) {
        Optional<AlignedTable> table = at(lines, i, names).filter(AlignedTable::isSound);
        if (table.isPresent()) {
          return table;
        }
      }
    }
    return Optional.empty();
  }

  /** For the user who says that spaces separate the cells, whatever these hold. */
  static AlignedTable forced(List<String> lines) {
    List<List<String>> words = lines.stream().map(Alignment::words).toList();
    return at(lines, 0, true)
        .orElseGet(
            () ->
                new AlignedTable(
                    0, new Alignment(SampleRows.commonestWidth(words), List.of(), false), words));
  }

  private static Optional<AlignedTable> at(List<String> lines, int start, boolean named) {
    String header = lines.get(start);
    List<String> body = lines.subList(start + 1, lines.size());
    List<String> top = Alignment.words(header);
    List<List<String>> words = body.stream().map(Alignment::words).toList();
    int count = words.isEmpty() ? top.size() : SampleRows.commonestWidth(words);
    boolean regular = words.stream().allMatch(row -> row.size() == count);
    if (count < 2) {
      return Optional.empty();
    }

    boolean padded =
        header.startsWith(" ") || lines.stream().skip(start).anyMatch(l -> l.contains("  "));
    List<Span> columns = named && padded ? Gutters.columns(header, body) : List.of();
    if (columns.size() > 1) {
      Alignment alignment =
          new Alignment(columns.size(), columns, !regular || columns.size() != count);
      AlignedTable table =
          of(start, alignment, new Alignment(0, columns, true).split(header), body);
      boolean rowNumbers = columns.get(0).of(header).isEmpty() && areDistinctIntegers(words);
      boolean wordsSuffice = top.size() == count && !rowNumbers && regular;
      // Copying R's output can trim the spaces before its names.
      boolean trimmed = top.size() == count - 1 && Header.areNumbered(words) && table.joinsCells();
      if (!wordsSuffice && !trimmed && table.isSound()) {
        return Optional.of(table);
      }
      if (columns.size() != count) {
        columns = List.of();
      }
    }
    Alignment alignment = new Alignment(count, columns.size() > 1 ? columns : List.of(), false);
    if (top.size() == count) {
      return Optional.of(of(start, alignment, top, body));
    }
    boolean rowNames =
        named
            && top.size() == count - 1
            && (Header.areNumbered(words)
                || header.startsWith("\"")
                || (top.size() > 1 && (!padded || header.startsWith(" ")) && areDistinct(words)));
    return rowNames
        ? Optional.of(of(start, alignment, Header.afterRowNames(top), body))
        : Optional.empty();
  }

  private static AlignedTable of(
      int start, Alignment alignment, List<String> top, List<String> body) {
    return new AlignedTable(
        start,
        alignment,
        IntStream.rangeClosed(0, body.size())
            .mapToObj(i -> i == 0 ? top : alignment.split(body.get(i - 1)))
            .toList());
  }

  private boolean isSound() {
    int width = alignment.width();
    List<List<String>> fitting = rows.stream().skip(1).filter(row -> row.size() == width).toList();
    return fitting.size() >= MIN_FIT * (rows.size() - 1)
        && Cell.columnsOfValues(fitting.stream().limit(200).toList(), width)
            .anyMatch(i -> i > 0 || !rows.get(0).get(0).isEmpty());
  }

  /** Whether it may as well be one column, such as "model name" over "Pixel 7". */
  boolean mayBePhrases() {
    List<List<String>> body = rows.subList(1, rows.size());
    return alignment.columns().isEmpty()
        && !rows.get(0).get(0).isEmpty()
        && Cell.columnsOfValues(body, alignment.width()).count() < 2;
  }

  /** Whether the first row has a cell that is plainly several. */
  private boolean joinsCells() {
    return rows.get(1).stream()
        .filter(cell -> cell.contains(" "))
        .anyMatch(
            cell ->
                cell.contains("  ") || Alignment.words(cell).stream().allMatch(Cell::isQuantity));
  }

  private static boolean hasValue(List<String> words) {
    return words.stream().anyMatch(word -> Cell.isValue(word) || Missing.looksMissing(word));
  }

  private static boolean areDistinct(List<List<String>> rows) {
    return rows.stream().map(row -> row.get(0)).distinct().count() == rows.size();
  }

  private static boolean areDistinctIntegers(List<List<String>> rows) {
    return areDistinct(rows) && rows.stream().allMatch(row -> row.get(0).matches("\\d+:?"));
  }
}
