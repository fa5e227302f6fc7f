package io.sparkpwl.internal.cli.output;

import java.io.IOException;
import java.io.Writer;
import java.util.Iterator;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/** Prints a header and every row, in order, as RFC 4180 CSV. NULL is an empty cell. */
public final class CsvPrinter {
  private CsvPrinter() {}

  public static void print(Dataset<Row> rows, Writer out) throws IOException {
    String[] header = rows.columns();
    int width = header.length;
    JavaRDD<String> lines =
        Cells.asText(rows)
            .map((MapFunction<Row, String>) row -> line(width, row::getString), Encoders.STRING())
            .javaRDD()
            .persist(StorageLevel.DISK_ONLY());
    try {
      // Computing all first uses every core, and a failure then comes before the first line.
      lines.count();
      out.write(line(width, i -> header[i]));
      for (Iterator<String> each = lines.toLocalIterator(); each.hasNext(); ) {
        out.write(each.next());
      }
    } finally {
      lines.unpersist(false);
    }
  }

  private static String line(int width, IntFunction<@Nullable String> cells) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < width; i++) {
      String cell = cells.apply(i);
      if (cell != null) {
        line.append(needsQuotes(cell) ? '"' + cell.replace("\"", "\"\"") + '"' : cell);
      }
      line.append(i < width - 1 ? ',' : '\n');
    }
    return line.toString();
  }

  private static boolean needsQuotes(String cell) {
    return cell.isEmpty()
        || cell.strip().length() < cell.length()
        || cell.chars().anyMatch(c -> c == ',' || c == '"' || c == '\n' || c == '\r');
  }
}
