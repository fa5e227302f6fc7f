package io.sparkpwl.internal.cli.output;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** Prints rows in aligned columns, for people. No value is cut short. */
public final class TablePrinter {
  private TablePrinter() {}

  /** Prints at most {@code maxRows} rows, and returns whether those were all. */
  public static boolean print(Dataset<Row> rows, int maxRows, Writer out) throws IOException {
    StructField[] fields = rows.schema().fields();
    List<Row> first = Cells.asText(rows).takeAsList(maxRows + 1);
    List<String[]> lines = new ArrayList<>();
    for (Row row : first.subList(0, Math.min(maxRows, first.size()))) {
      String[] cells = new String[fields.length];
      Arrays.setAll(cells, i -> row.isNullAt(i) ? "NULL" : row.getString(i));
      lines.add(cells);
    }

    if (fields.length == 1 && lines.size() == 1 && lines.get(0)[0].contains("\n")) {
      out.append(lines.get(0)[0].stripTrailing()).append('\n'); // A document, as from EXPLAIN.
      return first.size() <= maxRows;
    }
    lines.add(0, rows.columns());
    if (fields.length > 1) {
      lines.forEach(cells -> Arrays.setAll(cells, i -> cells[i].replaceAll("\\R", "\\\\n")));
    }
    int[] widths = new int[fields.length];
    Arrays.setAll(
        widths, i -> lines.stream().mapToInt(cells -> width(cells[i])).max().orElseThrow());
    lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toArray(String[]::new));
    for (String[] cells : lines) {
      String line =
          IntStream.range(0, fields.length)
              .mapToObj(i -> pad(cells[i], widths[i], fields[i].dataType() instanceof NumericType))
              .collect(Collectors.joining("  "));
      out.append(line.stripTrailing()).append('\n');
    }
    return first.size() <= maxRows;
  }

  private static int width(String cell) {
    return cell.lines().mapToInt(line -> line.codePointCount(0, line.length())).max().orElse(0);
  }

  private static String pad(String cell, int width, boolean alignRight) {
    String padding = " ".repeat(width - width(cell));
    return alignRight ? padding + cell : cell + padding;
  }
}
