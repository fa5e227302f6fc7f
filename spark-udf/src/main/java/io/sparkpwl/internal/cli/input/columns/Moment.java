package io.sparkpwl.internal.cli.input.columns;

import static java.time.format.DateTimeFormatter.ISO_LOCAL_DATE_TIME;
import static java.time.format.DateTimeFormatter.ISO_OFFSET_DATE_TIME;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * A date in any usual spelling, perhaps with a time. Its three fields are kept as written, since
 * only the whole column can say which is the day.
 */
record Moment(
    String first,
    String second,
    String third,
    @Nullable LocalTime time,
    @Nullable ZoneOffset zone) {
  enum Order {
    DMY,
    MDY,
    YMD
  }

  /** As in POSIX, two-digit years run from 1969 to 2068. */
  static final int FIRST_SHORT_YEAR = 1969;

  private static final String TIME =
      "(?:(?:T|,?\\h+(?:at )?)(?<hour>\\d\\d?):(?<minute>\\d\\d)"
          + "(?::(?<seconds>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?(?:\\h?(?<half>[ap])\\.?m\\.?)?"
          + "(?:\\h?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?))?)?";
  private static final Pattern NUMERIC =
      Pattern.compile(
          "(?i)(?<first>\\d{4}|\\d\\d?)(?<mark>[-/.]|\\. )(?<second>\\d\\d?)\\k<mark>"
              + "(?<third>\\d{4}|\\d\\d?)"
              + TIME);
  private static final Pattern NAMED =
      Pattern.compile(
          "(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
              + "(?<first>[a-z]{3,9}|\\d{4}|\\d\\d?)(?:st|nd|rd|th)?\\.?[-/ ]?"
              + "(?<second>[a-z]{3,9}|\\d\\d?(?!\\d))(?:st|nd|rd|th)?[.,]?[-/ ]?"
              + "(?<third>\\d{4}|\\d\\d?)"
              + TIME);
  private static final Pattern ISO =
      Pattern.compile(
          "\\d{4}-\\d\\d-\\d\\d([T ]\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?(Z|[-+]\\d\\d:\\d\\d)?)?)?");

  /** Whether Spark's own cast reads a cell that {@link #parse} does. */
  static boolean isIso(String cell) {
    return ISO.matcher(cell).matches();
  }

  /** The cell's fields, if they make a date in some order. */
  static Optional<Moment> parse(String cell) {
    Matcher parts = NUMERIC.matcher(cell);
    if (parts.matches()) {
      // 1.2.10 is a version.
      if (parts.group("mark").equals(".") && parts.end("third") < "31.12.24".length()) {
        return Optional.empty();
      }
    } else if (!parts.usePattern(NAMED).matches()
        || isName(parts.group("first")) == isName(parts.group("second"))) {
      return Optional.empty();
    }
    try {
      Moment moment =
          new Moment(
              parts.group("first"),
              parts.group("second"),
              parts.group("third"),
              parts.group("hour") == null ? null : time(parts),
              parts.group("zone") == null ? null : zone(parts.group("zone")));
      boolean valid =
          moment.date(Order.YMD).isPresent()
              || moment.date(Order.DMY).isPresent()
              || moment.date(Order.MDY).isPresent();
      return valid ? Optional.of(moment) : Optional.empty();
    } catch (DateTimeException outOfRange) {
      return Optional.empty();
    }
  }

  /** The date in a column of this order. A spelling that has only one order ignores it. */
  Optional<LocalDate> date(Order order) {
    if (isName(first)) {
      return date(third, first, second);
    }
    if (first.length() == 4 || (order == Order.YMD && third.length() < 4)) {
      return date(first, second, third);
    }
    if (order == Order.DMY || isName(second)) {
      return date(third, second, first);
    }
    return order == Order.MDY ? date(third, first, second) : Optional.empty();
  }

  boolean hasShortYear() {
    return third.length() < 4 && (isName(first) || first.length() < 4);
  }

  /** In the form that Spark casts. */
  String toIso(Order order) {
    LocalDate date = date(order).orElseThrow();
    if (time == null) {
      return date.toString();
    }
    return zone == null
        ? ISO_LOCAL_DATE_TIME.format(date.atTime(time))
        : ISO_OFFSET_DATE_TIME.format(date.atTime(time).atOffset(zone));
  }

  private static Optional<LocalDate> date(String year, String month, String day) {
    int y = Integer.parseInt(year);
    if (year.length() == 2) {
      y = FIRST_SHORT_YEAR + Math.floorMod(y - FIRST_SHORT_YEAR, 100);
    }
    int m = isName(month) ? monthNamed(month) : Integer.parseInt(month);
    int d = Integer.parseInt(day);
    boolean valid =
        year.length() > 1
            && day.length() <= 2
            && y > 0
            && m >= 1
            && m <= 12
            && YearMonth.of(y, m).isValidDay(d);
    return valid ? Optional.of(LocalDate.of(y, m, d)) : Optional.empty();
  }

  private static boolean isName(String field) {
    return Character.isLetter(field.charAt(0));
  }

  private static int monthNamed(String name) {
    String start = name.toUpperCase(Locale.ROOT);
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(start))
        .mapToInt(Month::getValue)
        .findFirst()
        .orElse(0);
  }

  private static LocalTime time(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    if (parts.group("half") != null) {
      if (hour > 12) {
        throw new DateTimeException("An hour past 12 has no AM or PM.");
      }
      hour = hour % 12 + (parts.group("half").equalsIgnoreCase("p") ? 12 : 0);
    }
    return LocalTime.of(
        hour,
        Integer.parseInt(parts.group("minute")),
        parts.group("seconds") == null ? 0 : Integer.parseInt(parts.group("seconds")),
        parts.group("fraction") == null
            ? 0
            : Integer.parseInt(StringUtils.rightPad(parts.group("fraction"), 9, '0')));
  }

  private static ZoneOffset zone(String text) {
    return isName(text) ? ZoneOffset.UTC : ZoneOffset.of(text);
  }
}
