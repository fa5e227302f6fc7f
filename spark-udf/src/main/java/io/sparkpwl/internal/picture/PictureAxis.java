package io.sparkpwl.internal.picture;

import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.model.ColumnKind;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A column as an axis of a picture, in the model's own units.
 *
 * @param ticks those of a period; none where whoever draws is to choose them
 */
public record PictureAxis(String label, Unit unit, double lower, double upper, List<Tick> ticks) {
  /** How to write a coordinate. Days and seconds count from 1970. */
  public enum Unit {
    NUMBER,
    DAYS,
    SECONDS,
    LONGITUDE,
    LATITUDE
  }

  /** A mark on an axis. */
  public record Tick(double at, String label) {
    /** A number in full, or else with an exponent. */
    public static String text(BigDecimal number, boolean inFull) {
      BigDecimal digits = number.stripTrailingZeros();
      int exponent = digits.precision() - digits.scale() - 1;
      String scientific =
          number.signum() == 0
              ? "0"
              : digits.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
      return (inFull ? number.toPlainString() : scientific).replace('-', '−');
    }
  }

  private static final int DAY = 86_400;

  /** 1970 began on a Thursday. */
  private static final List<String> WEEK = List.of("Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed");

  // The years that Matplotlib can write.
  private static final long FIRST_SECOND = Instant.parse("0002-01-01T00:00:00Z").getEpochSecond();
  private static final long LAST_SECOND = Instant.parse("9999-01-01T00:00:00Z").getEpochSecond();

  static PictureAxis of(String name, ColumnKind kind, Axis range, double lower, double upper) {
    boolean time = kind != ColumnKind.NUMBER;
    String units = kind == ColumnKind.DATE ? "days" : "seconds";
    String onClock = kind == ColumnKind.TIMESTAMP ? name + " (UTC)" : name;
    double seconds = kind.microsPerUnit() / 1e6;
    if (range.periodic()) {
      double period = range.upper();
      if (time && period * seconds == DAY) {
        return cycle(onClock, period, 8, i -> String.format(Locale.ROOT, "%02d:00", 3 * i));
      }
      if (time && period * seconds == 7 * DAY) {
        return cycle(onClock, period, 7, i -> WEEK.get(i % 7));
      }
      String label = time ? "%s (%s into the period)".formatted(name, units) : name;
      // Round numbers seldom end at 24 or 360, as these do.
      int parts = IntStream.of(8, 6, 7).filter(count -> period % count == 0).findFirst().orElse(0);
      return parts == 0 || period > 1e6
          ? new PictureAxis(label, Unit.NUMBER, 0, period, List.of())
          : cycle(label, period, parts, i -> plain(period / parts * i));
    }
    if (time && lower * seconds >= FIRST_SECOND && upper * seconds <= LAST_SECOND) {
      Unit unit = kind == ColumnKind.DATE ? Unit.DAYS : Unit.SECONDS;
      return new PictureAxis(onClock, unit, lower, upper, List.of());
    }
    String label = time ? "%s (%s from 1970)".formatted(name, units) : name;
    return new PictureAxis(label, Unit.NUMBER, lower, upper, List.of());
  }

  private static PictureAxis cycle(
      String label, double period, int parts, IntFunction<String> tickLabel) {
    List<Tick> ticks =
        IntStream.rangeClosed(0, parts)
            .mapToObj(i -> new Tick(period * i / parts, tickLabel.apply(i)))
            .toList();
    return new PictureAxis(label, Unit.NUMBER, 0, period, ticks);
  }

  /** With no exponent, and none of the digits that rounding adds. */
  static String plain(double number) {
    return new BigDecimal(number, new MathContext(12)).stripTrailingZeros().toPlainString();
  }
}
