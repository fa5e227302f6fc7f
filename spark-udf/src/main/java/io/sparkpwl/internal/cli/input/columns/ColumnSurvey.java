package io.sparkpwl.internal.cli.input.columns;

import io.sparkpwl.internal.cli.input.columns.Moment.Order;
import io.sparkpwl.internal.cli.input.source.Encodings;
import java.io.Serial;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** How many cells of each kind a column has, with the first of each for messages. */
public final class ColumnSurvey implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int DIGITS_IN_A_LONG = 18;
  private static final char[] DIGITS = "0123456789".toCharArray();

  /** With this many more words than values, cells are no longer tried as dates and amounts. */
  private static final int WORDS_THAT_SETTLE_TEXT = 1000;

  /** A cell can be of several kinds. */
  public enum Kind {
    PRESENT,
    PLACEHOLDER,
    MARKER,
    /** With or without a unit. */
    NUMBER,
    ZERO,
    NEGATIVE,
    SENTINEL,
    AMOUNT,
    /** An amount with a unit, which is the example. */
    UNIT,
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
    /** Neither a number nor a time. */
    WORDS,
    /** A date, with or without a time of day. */
    TIME,
    NOT_ISO,
    SHORT_YEAR,
    NOT_DMY,
    NOT_MDY,
    NOT_YMD,
    /** A date that depends on the order, such as 01/02/2024. */
    DAY_OR_MONTH,
    /** A date and a time of day, with no zone. */
    LOCAL_TIME,
    /** The same, with Z or an offset. */
    INSTANT,
    BOOLEAN,
    TOTAL_LABEL,
    STARTS_WITH_HASH,
    /** How the last line of a quoted cell reads by itself. */
    ENDS_IN_LONE_QUOTE,
    UNDECODABLE,
    NON_ASCII;

    /** The dates that rule out an order. */
    static Kind against(Order order) {
      return switch (order) {
        case DMY -> NOT_DMY;
        case MDY -> NOT_MDY;
        case YMD -> NOT_YMD;
      };
    }
  }

  private static final class Tally implements Serializable {
    @Serial private static final long serialVersionUID = 1;
    final String first;
    long count;

    /** An example unlike the first, for the kinds that a column should have only one of. */
    @Nullable String other;

    Tally(String first) {
      this.first = StringUtils.abbreviate(first, 80);
    }

    void compare(@Nullable String example) {
      if (other == null && !first.equals(example)) {
        other = example;
      }
    }
  }

  private final EnumMap<Kind, Tally> tallies = new EnumMap<>(Kind.class);

  public long count(Kind kind) {
    Tally tally = tallies.get(kind);
    return tally == null ? 0 : tally.count;
  }

  public boolean has(Kind kind) {
    return count(kind) > 0;
  }

  /** Whether some cells are of this kind, and the rest look missing. */
  boolean allAre(Kind kind) {
    return has(kind)
        && count(kind) + count(Kind.PLACEHOLDER) + count(Kind.MARKER) == count(Kind.PRESENT);
  }

  /** A second marker or unit, if the column has one. */
  Optional<String> another(Kind kind) {
    return Optional.ofNullable(tallies.get(kind)).map(tally -> tally.other);
  }

  /** The first cell of a kind that the column has. */
  public String example(Kind kind) {
    return Objects.requireNonNull(tallies.get(kind)).first;
  }

  /** Counts a cell that is not missing. */
  void add(String cell) {
    note(Kind.PRESENT, cell);
    if (addPlainNumber(cell) || addNumber(cell, cell)) {
      if (cell.charAt(0) == '-') {
        note(Kind.NEGATIVE, cell);
        noteIf(Missing.isSentinel(cell), Kind.SENTINEL, cell);
      }
      noteIf(cell.equals("0"), Kind.ZERO, cell);
    } else if (Missing.PLACEHOLDERS.contains(cell)) {
      note(Kind.PLACEHOLDER, cell);
    } else {
      addText(cell);
    }
  }

  ColumnSurvey merge(ColumnSurvey later) {
    later.tallies.forEach(
        (kind, theirs) -> {
          Tally ours = tally(kind, theirs.first);
          ours.count += theirs.count;
          ours.compare(theirs.first);
          ours.compare(theirs.other);
        });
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

  private boolean addNumber(String number, String cell) {
    boolean point = Notation.POINT.reads(number);
    boolean comma = Notation.COMMA.reads(number);
    if (!point && !comma) {
      return false;
    }
    note(Kind.NUMBER, cell);
    if (point != comma) {
      note(point ? Kind.POINT_ONLY : Kind.COMMA_ONLY, cell);
    } else if (StringUtils.containsAny(number, '.', ',')) {
      note(Kind.AMBIGUOUS, cell);
    }
    boolean tooLong = number.length() > DIGITS_IN_A_LONG;
    noteIf(point && (tooLong || !Notation.POINT.isWhole(number)), Kind.POINT_FRACTION, cell);
    noteIf(comma && (tooLong || !Notation.COMMA.isWhole(number)), Kind.COMMA_FRACTION, cell);
    noteIf(number.contains(","), Kind.HAS_COMMA, cell);
    return true;
  }

  private void addText(String cell) {
    boolean mayBeValue = hasDigit(cell) && count(Kind.WORDS) < WORDS_THAT_SETTLE_TEXT + values();
    if (Missing.isMarker(cell)) {
      note(Kind.MARKER, cell).compare(cell);
    } else if (mayBeValue && addTime(cell)) {
      note(Kind.NOT_NUMBER, cell);
    } else if (!mayBeValue || !addAmount(cell)) {
      note(Kind.NOT_NUMBER, cell);
      note(Kind.WORDS, cell);
      noteIf(cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false"), Kind.BOOLEAN, cell);
      noteIf(
          StringUtils.equalsAnyIgnoreCase(cell, "total", "totals", "grand total", "sum"),
          Kind.TOTAL_LABEL,
          cell);
      noteIf(cell.charAt(0) == '#', Kind.STARTS_WITH_HASH, cell);
    }
    noteIf(
        cell.endsWith("\"") && StringUtils.countMatches(cell, '"') % 2 == 1,
        Kind.ENDS_IN_LONE_QUOTE,
        cell);
    noteIf(cell.indexOf(Encodings.UNDECODABLE) >= 0, Kind.UNDECODABLE, cell);
    noteIf(Encodings.hasDecodedNonAscii(cell), Kind.NON_ASCII, cell);
  }

  private long values() {
    return count(Kind.NUMBER) + count(Kind.TIME);
  }

  private static boolean hasDigit(String cell) {
    return StringUtils.containsAny(cell, DIGITS);
  }

  private boolean addAmount(String cell) {
    Optional<Amount> parsed = Amount.parse(cell);
    parsed.ifPresent(
        amount -> {
          note(Kind.AMOUNT, cell);
          addNumber(amount.number(), cell);
          if (!amount.unit().isEmpty()) {
            note(Kind.UNIT, amount.unit()).compare(amount.unit());
          }
        });
    return parsed.isPresent();
  }

  private boolean addTime(String cell) {
    Moment moment = Moment.parse(cell).orElse(null);
    if (moment == null) {
      return false;
    }
    note(Kind.TIME, cell);
    noteIf(moment.time() != null, moment.zone() == null ? Kind.LOCAL_TIME : Kind.INSTANT, cell);
    if (!Moment.isIso(cell)) {
      note(Kind.NOT_ISO, cell);
      noteIf(moment.hasShortYear(), Kind.SHORT_YEAR, cell);
      noteIf(!moment.date(Order.DMY).equals(moment.date(Order.MDY)), Kind.DAY_OR_MONTH, cell);
      for (Order order : Order.values()) {
        noteIf(moment.date(order).isEmpty(), Kind.against(order), cell);
      }
    }
    return true;
  }

  private void noteIf(boolean applies, Kind kind, String cell) {
    if (applies) {
      note(kind, cell);
    }
  }

  private Tally note(Kind kind, String cell) {
    Tally tally = tally(kind, cell);
    tally.count++;
    return tally;
  }

  private Tally tally(Kind kind, String first) {
    Tally tally = tallies.get(kind);
    if (tally == null) {
      tally = new Tally(first);
      tallies.put(kind, tally);
    }
    return tally;
  }
}
