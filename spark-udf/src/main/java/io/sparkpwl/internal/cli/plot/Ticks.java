package io.sparkpwl.internal.cli.plot;

import static java.time.temporal.ChronoUnit.DAYS;
import static java.time.temporal.ChronoUnit.HOURS;
import static java.time.temporal.ChronoUnit.MILLIS;
import static java.time.temporal.ChronoUnit.MINUTES;
import static java.time.temporal.ChronoUnit.MONTHS;
import static java.time.temporal.ChronoUnit.SECONDS;
import static java.time.temporal.ChronoUnit.YEARS;

import io.sparkpwl.internal.picture.PictureAxis;
import io.sparkpwl.internal.picture.PictureAxis.Tick;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Round places on an axis, and their labels. */
final class Ticks {
  /** Steps of one unit of time. The first label has {@code opening} before it. */
  private record Steps(ChronoUnit unit, String opening, String pattern, List<Integer> counts) {}

  private static final List<Steps> TIMES =
      List.of(
          new Steps(MILLIS, "uuuu-MM-dd ", "HH:mm:ss.SSS", List.of(1, 5, 20, 100, 500)),
          new Steps(SECONDS, "uuuu-MM-dd ", "HH:mm:ss", List.of(1, 2, 5, 15, 30)),
          new Steps(MINUTES, "uuuu-MM-dd ", "HH:mm", List.of(1, 2, 5, 15, 30)),
          new Steps(HOURS, "uuuu-", "MM-dd HH:mm", List.of(1, 2, 3, 6, 12)),
          new Steps(DAYS, "", "uuuu-MM-dd", List.of(1, 2, 4, 7, 14)),
          new Steps(MONTHS, "", "uuuu-MM", List.of(1, 2, 3, 6)),
          new Steps(YEARS, "", "uuuu", List.of(1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)));

  private static final LocalDateTime EPOCH = LocalDateTime.of(1970, 1, 1, 0, 0);

  private Ticks() {}

  /** The axis's own ticks, or else with up to {@code most} steps between them. */
  static List<Tick> of(PictureAxis axis, int most) {
    if (!axis.ticks().isEmpty()) {
      return axis.ticks();
    }
    return switch (axis.unit()) {
      case NUMBER -> numbers(axis.lower(), axis.upper(), most);
      case DAYS -> times(axis, 86_400e3, most);
      case SECONDS -> times(axis, 1e3, most);
      case LONGITUDE -> degrees(axis, most, "E", "W");
      case LATITUDE -> degrees(axis, most, "N", "S");
    };
  }

  private static List<Tick> numbers(double lower, double upper, int most) {
    BigDecimal step = roundStep(upper / most - lower / most);
    double size = Math.max(Math.abs(lower), Math.abs(upper));
    boolean plain = size >= 1e-3 && size < 1e6;
    return multiples(lower, upper, step, at -> Tick.text(at, plain));
  }

  /** The least of 1, 2, 5, 10 and so on that is as large. */
  private static BigDecimal roundStep(double least) {
    int exponent = (int) Math.floor(Math.log10(Math.max(least, Double.MIN_NORMAL)));
    return Stream.of(1, 2, 5, 10, 20)
        .map(digit -> BigDecimal.valueOf(digit, -exponent).stripTrailingZeros())
        .filter(step -> step.doubleValue() >= least)
        .findFirst()
        .orElseThrow();
  }

  private static List<Tick> multiples(
      double lower, double upper, BigDecimal step, Function<BigDecimal, String> label) {
    BigDecimal first =
        BigDecimal.valueOf(lower).divide(step, 0, RoundingMode.CEILING).multiply(step);
    return Stream.iterate(first, at -> at.compareTo(BigDecimal.valueOf(upper)) <= 0, step::add)
        .map(at -> new Tick(at.doubleValue(), label.apply(at)))
        .toList();
  }

  private static List<Tick> degrees(PictureAxis axis, int most, String above, String below) {
    double least = (axis.upper() - axis.lower()) / most;
    BigDecimal step =
        least <= 10
            ? roundStep(least)
            : BigDecimal.valueOf(
                DoubleStream.of(15, 30, 60, 90).filter(s -> s >= least).findFirst().orElse(180));
    return multiples(
        axis.lower(),
        axis.upper(),
        step,
        at -> {
          BigDecimal place =
              at.subtract(BigDecimal.valueOf(360 * Math.round(at.doubleValue() / 360)));
          String side = place.doubleValue() % 180 == 0 ? "" : place.signum() > 0 ? above : below;
          return place.abs().stripTrailingZeros().toPlainString() + "°" + side;
        });
  }

  private static List<Tick> times(PictureAxis axis, double millisPerUnit, int most) {
    for (Steps steps : TIMES) {
      // Long labels need more room.
      double fit = Math.max(2, most * Math.min(1, 7.0 / steps.pattern.length()));
      double least = (axis.upper() - axis.lower()) * millisPerUnit / fit;
      for (int count : steps.counts) {
        if (steps.unit.getDuration().toMillis() * (double) count >= least) {
          return times(axis, millisPerUnit, steps, count);
        }
      }
    }
    throw new IllegalStateException("An axis of times spans under 10,000 years.");
  }

  private static List<Tick> times(PictureAxis axis, double millisPerUnit, Steps steps, int count) {
    LocalDateTime origin = steps.unit == YEARS ? EPOCH.withYear(0) : EPOCH;
    LocalDateTime lower =
        LocalDateTime.ofInstant(
            Instant.ofEpochMilli((long) (axis.lower() * millisPerUnit)), ZoneOffset.UTC);
    List<Tick> ticks = new ArrayList<>();
    for (long i = Math.floorDiv(steps.unit.between(origin, lower), count) - 1; ; i++) {
      LocalDateTime time = origin.plus(i * count, steps.unit);
      double at = (double) time.toInstant(ZoneOffset.UTC).toEpochMilli() / millisPerUnit;
      if (at > axis.upper()) {
        return ticks;
      }
      if (at >= axis.lower()) {
        String pattern = (ticks.isEmpty() ? steps.opening : "") + steps.pattern;
        ticks.add(new Tick(at, DateTimeFormatter.ofPattern(pattern, Locale.ROOT).format(time)));
      }
    }
  }
}
