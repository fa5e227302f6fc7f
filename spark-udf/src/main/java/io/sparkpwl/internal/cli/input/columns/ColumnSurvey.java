package io.sparkpwl.internal.cli.input.columns;

import io.sparkpwl.internal.cli.input.source.Encodings;
import java.io.Serial;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.EnumMap;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** How many cells of each kind a column has, with the first of each for messages. */
public final class ColumnSurvey implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** What programs write for a missing number. In a column of words they may be words. */
  static final Set<String> PLACEHOLDERS =
      Set.of("NA", "na", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "\\N");

  private static final int DIGITS_IN_A_LONG = 18;
  private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

  private static final Pattern ISO_TIME =
      Pattern.compile(
          ISO_DATE
              + "[T ]([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?(Z|[-+](0\\d|1[0-4]):[0-5]\\d)?)?");

  /** A cell can be of several kinds. */
  public enum Kind {
    PRESENT,
    PLACEHOLDER,
    NUMBER,
    /** Digits that a BIGINT would change: a leading zero, or too many. */
    CODE,
    POINT_ONLY,
    COMMA_ONLY,
    /** A number whose value depends on the notation, such as 1,234. */
    AMBIGUOUS,
    POINT_FRACTION,
    COMMA_FRACTION,
    HAS_COMMA,
    NOT_NUMBER,
    DATE,
    /** A date and a time of day, with no zone. */
    LOCAL_TIME,
    /** The same, with Z or an offset. */
    INSTANT,
    BOOLEAN,
    TOTAL_LABEL,
    /** How the last line of a quoted cell reads by itself. */
    ENDS_IN_LONE_QUOTE,
    UNDECODABLE,
    NON_ASCII
  }

  private static final class Tally implements Serializable {
    @Serial private static final long serialVersionUID = 1;
    final String first;
    long count;

    Tally(String first) {
      this.first = StringUtils.abbreviate(first, 80);
    }
  }

  private final EnumMap<Kind, Tally> tallies = new EnumMap<>(Kind.class);

  public static boolean looksMissing(String cell) {
    return PLACEHOLDERS.contains(cell);
  }

  public long count(Kind kind) {
    Tally tally = tallies.get(kind);
    return tally == null ? 0 : tally.count;
  }

  public boolean has(Kind kind) {
    return count(kind) > 0;
  }

  boolean allAre(Kind kind) {
    return has(kind) && count(kind) + count(Kind.PLACEHOLDER) == count(Kind.PRESENT);
  }

  /** The first cell of a kind that the column has. */
  public String example(Kind kind) {
    return Objects.requireNonNull(tallies.get(kind)).first;
  }

  /** Counts a cell that is not missing. */
  void add(String cell) {
    note(Kind.PRESENT, cell);
    if (looksMissing(cell)) {
      note(Kind.PLACEHOLDER, cell);
    } else if (!addPlainNumber(cell) && !addNumber(cell)) {
      addText(cell);
    }
  }

  ColumnSurvey merge(ColumnSurvey later) {
    later.tallies.forEach((kind, tally) -> tally(kind, tally.first).count += tally.count);
    return this;
  }

  /** Most cells are like 12 or -1.5, and need no regular expression. */
  private boolean addPlainNumber(String cell) {
    int first = cell.charAt(0) == '-' ? 1 : 0;
    int point = cell.indexOf('.');
    int end = cell.length();
    for (int i = first; i < end; i++) {
      if (i != point && (cell.charAt(i) < '0' || cell.charAt(i) > '9')) {
        return false;
      }
    }
    if (end == first || point == end - 1 || (point >= 0 && point == end - 4)) {
      return false;
    }
    note(Kind.NUMBER, cell);
    if (point >= 0) {
      note(Kind.POINT_ONLY, cell);
      note(Kind.POINT_FRACTION, cell);
    } else if ((cell.charAt(0) == '0' && end > 1) || end - first > DIGITS_IN_A_LONG) {
      note(Kind.CODE, cell);
    }
    return true;
  }

  private boolean addNumber(String cell) {
    boolean point = Notation.POINT.reads(cell);
    boolean comma = Notation.COMMA.reads(cell);
    if (!point && !comma) {
      return false;
    }
    note(Kind.NUMBER, cell);
    if (point != comma) {
      note(point ? Kind.POINT_ONLY : Kind.COMMA_ONLY, cell);
    } else if (StringUtils.containsAny(cell, '.', ',')) {
      note(Kind.AMBIGUOUS, cell);
    }
    boolean tooLong = cell.length() > DIGITS_IN_A_LONG;
    if (point && (tooLong || !Notation.POINT.isWhole(cell))) {
      note(Kind.POINT_FRACTION, cell);
    }
    if (comma && (tooLong || !Notation.COMMA.isWhole(cell))) {
      note(Kind.COMMA_FRACTION, cell);
    }
    if (cell.contains(",")) {
      note(Kind.HAS_COMMA, cell);
    }
    return true;
  }

  private void addText(String cell) {
    note(Kind.NOT_NUMBER, cell);
    if (isDate(cell)) {
      note(Kind.DATE, cell);
    } else if (ISO_TIME.matcher(cell).matches() && isDate(cell.substring(0, 10))) {
      note(
          StringUtils.containsAny(cell.substring(10), "Z+-") ? Kind.INSTANT : Kind.LOCAL_TIME,
          cell);
    } else if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      note(Kind.BOOLEAN, cell);
    } else if (StringUtils.equalsAnyIgnoreCase(cell, "total", "totals", "grand total", "sum")) {
      note(Kind.TOTAL_LABEL, cell);
    }
    if (cell.endsWith("\"") && StringUtils.countMatches(cell, '"') % 2 == 1) {
      note(Kind.ENDS_IN_LONE_QUOTE, cell);
    }
    if (cell.indexOf(Encodings.UNDECODABLE) >= 0) {
      note(Kind.UNDECODABLE, cell);
    }
    if (Encodings.hasDecodedNonAscii(cell)) {
      note(Kind.NON_ASCII, cell);
    }
  }

  private static boolean isDate(String cell) {
    try {
      return ISO_DATE.matcher(cell).matches() && LocalDate.parse(cell).getYear() > 0;
    } catch (DateTimeParseException e) {
      return false;
    }
  }

  private void note(Kind kind, String cell) {
    tally(kind, cell).count++;
  }

  private Tally tally(Kind kind, String first) {
    return tallies.computeIfAbsent(kind, absent -> new Tally(first));
  }
}
