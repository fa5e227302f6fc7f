package io.sparkpwl.internal.cli.input.text;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Missing;
import io.sparkpwl.internal.cli.input.columns.Notation;
import io.sparkpwl.internal.shim.Seqs;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.csv.CSVOptions;
import org.jspecify.annotations.Nullable;

/** A sample as Spark's parser cuts it under one set of options, and where its table starts. */
final class SampleRows {
  /** Titles are looked for among this many rows. */
  static final int MAX_TITLE_ROWS = 50;

  final List<List<String>> rows = new ArrayList<>();

  SampleRows(String text, Map<String, String> options, int maxRows) {
    Map<String, String> decoded = new HashMap<>(options);
    decoded.keySet().removeIf(key -> key.matches("(?i)encoding|charset"));
    CsvParserSettings settings =
        new CSVOptions(Seqs.mapOf(decoded), false, "UTC").asParserSettings();
    settings.setSkipEmptyLines(false);
    settings.setLineSeparatorDetectionEnabled(false);
    settings.getFormat().setLineSeparator(options.getOrDefault("lineSep", "\n"));
    CsvParser parser = new CsvParser(settings);
    parser.beginParsing(new StringReader(text));
    for (String[] row; rows.size() < maxRows && (row = parser.parseNext()) != null; ) {
      rows.add(Arrays.stream(row).map(cell -> cell == null ? "" : cell.strip()).toList());
    }
    parser.stopParsing();
  }

  /** Drops the notes at the end, which in a short table could outnumber the rows. */
  SampleRows withoutFooter(@Nullable Integer given) {
    int end = rows.size();
    int left = given == null ? Footer.MAX_ROWS : given;
    while (end > 1 && left > 0) {
      List<String> row = rows.get(end - 1);
      if (given == null && filled(end - 1) > 1 && hasValue(row) && !Footer.isNote(row.get(0))) {
        break;
      }
      left -= isBlank(row) ? 0 : 1;
      end--;
    }
    if (given != null || (end > 1 && filled(end - 1) > 1 && hasValue(rows.get(end - 1)))) {
      // Rows as wide as the data may be data without values, and do no harm.
      int width = rows.get(end - 1).size();
      rows.subList(end, rows.size())
          .removeIf(row -> given != null || row.size() != width || Footer.isNote(row.get(0)));
    }
    return this;
  }

  static boolean isBlank(List<String> row) {
    return row.stream().allMatch(String::isEmpty);
  }

  static boolean hasNumber(List<String> row) {
    return row.stream().anyMatch(Notation::isNumber);
  }

  private static boolean hasValue(List<String> row) {
    return row.stream().anyMatch(Cell::isValue);
  }

  /** The commonest number of cells from row {@code start} on. */
  int width(int start) {
    return commonestWidth(rows.stream().skip(start).toList());
  }

  /** Of equally common widths, the largest. */
  static int commonestWidth(List<List<String>> rows) {
    Map<Integer, Long> counts =
        rows.stream().filter(row -> !isBlank(row)).collect(groupingBy(List::size, counting()));
    return counts.entrySet().stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** The rows from {@code start} on that have the commonest number of cells. */
  long regularRows(int start) {
    int width = width(start);
    return rows.stream().skip(start).filter(row -> row.size() == width && !isBlank(row)).count();
  }

  /** The share of numbers among the cells from row {@code start} on. */
  double numericShare(int start) {
    return rows.stream()
        .skip(start)
        .flatMap(List::stream)
        .mapToInt(cell -> Notation.isNumber(cell) ? 1 : 0)
        .average()
        .orElse(0);
  }

  /** The index of the table's first row, which is its header if it has one. */
  int tableStart() {
    int width = width(0);
    List<List<String>> later = rows.subList(rows.size() / 2, rows.size());
    long usedColumns =
        IntStream.range(0, width)
            .filter(i -> later.stream().anyMatch(row -> i < row.size() && !row.get(i).isEmpty()))
            .count();
    int limit = Math.min(rows.size(), MAX_TITLE_ROWS);
    int firstFilled = IntStream.range(0, rows.size()).filter(i -> filled(i) > 0).min().orElse(0);
    int start =
        IntStream.range(0, limit)
            .filter(i -> rows.get(i).size() >= usedColumns && 2 * filled(i) > usedColumns)
            .min()
            .orElse(firstFilled);
    // Details such as "Year, 2024" can be nearly as wide as the table, or as wide as a narrow one.
    boolean anyFull = false;
    for (int i = start + 1; i + 1 < limit; i++) {
      List<String> above = rows.get(i - 1);
      anyFull |= filled(i - 1) >= usedColumns;
      if (anyFull && hasNumber(above)) {
        break;
      }
      boolean setOff = isBlank(above) || (!anyFull && hasNumber(rows.get(start)));
      boolean names =
          isWords(rows.get(i))
              ? hasValue(rows.get(i + 1))
              : (!anyFull || isUnderDetails(i)) && isYears(i);
      if (setOff && filled(i) >= usedColumns && names) {
        return i;
      }
    }
    // A header has no numbers but years, so this is data under a sparse or narrow header.
    if (start > firstFilled && hasNumber(rows.get(start)) && !isYears(start)) {
      return IntStream.range(0, start).filter(i -> filled(i) > 0).max().orElseThrow();
    }
    return start;
  }

  /** Under a blank row, any of the next few rows may show that the years are names. */
  private boolean isYears(int row) {
    return rows.stream()
        .skip(row + 1L)
        .limit(row > 0 && isBlank(rows.get(row - 1)) ? 5 : 1)
        .anyMatch(next -> !isBlank(next) && Header.isYears(rows.get(row), next));
  }

  /** Whether the rows above are too many for a header, and lack the numbers of data. */
  private boolean isUnderDetails(int row) {
    List<List<String>> above = rows.subList(0, row);
    return above.stream().filter(cells -> !isBlank(cells)).count() > 1
        && above.stream().noneMatch(SampleRows::hasNumber);
  }

  private static boolean isWords(List<String> row) {
    return !isBlank(row) && !hasNumber(row) && row.stream().noneMatch(Missing::isPlaceholder);
  }

  private long filled(int row) {
    return rows.get(row).stream().filter(cell -> !cell.isEmpty()).count();
  }
}
