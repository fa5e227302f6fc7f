package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.functions.translate;

import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Column;

/** A way to write numbers. */
public enum Notation {
  /** 1,234.5 */
  POINT('.', ','),
  /** 1.234,5 */
  COMMA(',', '.');

  /** No-break spaces and apostrophes, which group thousands in either notation. */
  private static final String SPACERS = "\u00A0\u202F'\u2019";

  private static final char MINUS = '\u2212';
  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]inf(inity)?");

  final char decimalMark;
  final char groupMark;
  private final Pattern number;

  Notation(char decimalMark, char groupMark) {
    this.decimalMark = decimalMark;
    this.groupMark = groupMark;
    String whole = "(\\d+|[1-9]\\d{0,2}([%s%s]\\d{3})++)".formatted(groupMark, SPACERS);
    number =
        Pattern.compile(
            "[-+%s]?(%s([%s]\\d*)?|[%3$s]\\d+)([eE][-+]?\\d+)?"
                .formatted(MINUS, whole, decimalMark));
  }

  /** Whether the cell is a number in any notation. */
  public static boolean isNumber(String cell) {
    return POINT.reads(cell) || COMMA.reads(cell);
  }

  boolean reads(String cell) {
    if (cell.isEmpty() || Character.isLetter(cell.charAt(0))) {
      return StringUtils.equalsAnyIgnoreCase(cell, "nan", "inf", "infinity");
    }
    return number.matcher(cell).matches() || INFINITY.matcher(cell).matches();
  }

  /** Whether a cell that this notation reads is written without fraction or exponent. */
  boolean isWhole(String cell) {
    return cell.chars().noneMatch(c -> c == decimalMark || Character.isLetter(c));
  }

  /** Rewrites numbers in the form that Spark casts. */
  Column standardize(Column cells) {
    return translate(cells, marks(), ".-");
  }

  String standardize(String cell) {
    return StringUtils.replaceChars(cell, marks(), ".-");
  }

  private String marks() {
    return "" + decimalMark + MINUS + groupMark + SPACERS;
  }
}
