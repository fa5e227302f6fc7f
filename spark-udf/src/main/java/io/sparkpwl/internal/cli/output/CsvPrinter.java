package io.sparkpwl.internal.cli.output;

import java.io.IOException;
import java.io.Writer;
import java.util.Iterator;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Prints a header and every row, in order, as RFC 4180 CSV. NULL is an empty cell. */
public final class CsvPrinter {
  private CsvPrinter() {}

  public static void print(Dataset<Row> rows, Writer out) throws IOException {
    String[] header = rows.columns();
    // Computing all first uses every core, and a failure then comes before the first line.
    Dataset<Row> text = Cells.asText(rows).persist(StorageLevel.DISK_ONLY());
    try {
      text.count();
      printLine(header.length, i -> header[i], out);
      for (Iterator<Row> each = text.toLocalIterator(); each.hasNext(); ) {
        printLine(header.length, each.next()::getString, out);
      }
    } finally {
      text.unpersist();
    }
  }

  private static void printLine(int width, IntFunction<@Nullable String> cells, Writer out)
      throws IOException {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < width; i++) {
      String cell = cells.apply(i);
      if (cell != null) {
        line.append(needsQuotes(cell) ? '"' + cell.replace("\"", "\"\"") + '"' : cell);
      }
      line.append(i < width - 1 ? ',' : '\n');
    }
    out.append(line);
  }

  private static boolean needsQuotes(String cell) {
    return cell.isEmpty()
        || cell.strip().length() < cell.length()
        || cell.chars().anyMatch(c -> c == ',' || c == '"' || c == '\n' || c == '\r');
  }
}
