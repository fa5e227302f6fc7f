package io.sparkpwl.internal.cli.input.columns;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What stands in a cell whose value is missing. In a column of words, these may be words. */
public final class Missing {
  /** What programs write. A column may mix them. */
  static final Set<String> PLACEHOLDERS =
      Set.of("NA", "na", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N");

  private static final Set<String> WORDS =
      Set.of(
          "missing",
          "unknown",
          "no data",
          "nodata",
          "not available",
          "none",
          "nil",
          "nat",
          "n.a.",
          "n.a",
          "n.d.",
          "nd",
          "n/d",
          "(na)",
          "(x)",
          "(d)",
          "#value!",
          "#div/0!",
          "#num!");
  private static final int MAX_MARKER_LENGTH = 13;
  private static final Pattern NINES = Pattern.compile("-9(9+(\\.(9+|0+))?|\\.99+)");

  private Missing() {}

  public static boolean isPlaceholder(String cell) {
    return PLACEHOLDERS.contains(cell);
  }

  /** Whether the cell is a placeholder or a marker. */
  public static boolean looksMissing(String cell) {
    return PLACEHOLDERS.contains(cell) || isMarker(cell);
  }

  /** What publishers write, such as *** or "..". Two in one column mean two different things. */
  static boolean isMarker(String cell) {
    if (cell.isEmpty() || cell.length() > MAX_MARKER_LENGTH) {
      return false;
    }
    for (int i = 0; i < cell.length(); i++) {
      if ("*.-\u2013\u2014\u2212\u2026?#_/:".indexOf(cell.charAt(i)) < 0) {
        return WORDS.contains(cell.toLowerCase(Locale.ROOT));
      }
    }
    return true;
  }

  /** A number such as -99.99, which often means missing, but can be a value. */
  static boolean isSentinel(String cell) {
    return cell.startsWith("-9") && NINES.matcher(cell).matches();
  }
}
