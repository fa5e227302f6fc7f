package io.sparkpwl.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import jdk.incubator.vector.DoubleVector;

/** Markdown tables on standard output. */
final class Report {
  private Report() {}

  static String machine() {
    return "JDK %s, %d cores, %d-bit vectors"
        .formatted(
            Runtime.version(),
            Runtime.getRuntime().availableProcessors(),
            DoubleVector.SPECIES_PREFERRED.vectorBitSize());
  }

  static void table(String title, String... columns) {
    System.out.printf("%n%s%n%n", title);
    row((Object[]) columns);
    System.out.println("|" + " --- |".repeat(columns.length));
  }

  static void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells).map(Report::text).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static String times(double ratio) {
    return text(ratio) + "×";
  }

  private static String text(Object cell) {
    return cell instanceof Double number
        ? String.format(Locale.ROOT, number < 10 ? "%.2f" : number < 100 ? "%.1f" : "%.0f", number)
        : cell.toString();
  }
}
