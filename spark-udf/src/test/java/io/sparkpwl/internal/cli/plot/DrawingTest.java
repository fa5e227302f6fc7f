package io.sparkpwl.internal.cli.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.picture.PictureAxis;
import io.sparkpwl.internal.picture.PictureAxis.Tick;
import io.sparkpwl.internal.picture.PictureAxis.Unit;
import java.awt.geom.Point2D;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DrawingTest {
  @Test
  void aConeHasOneCircleAndTheRimCutsAnother() {
    Point2D centre = new Point2D.Double(12, 20);
    double[] cone = IntStream.range(0, 41 * 41).mapToDouble(i -> depth(centre, i)).toArray();
    for (double radius : new double[] {7.5, 15}) {
      List<List<Point2D>> lines = Contours.at(-radius, cone, 41);
      assertThat(lines).hasSize(1);
      List<Point2D> line = lines.get(0);
      assertThat(line.get(0).equals(line.get(line.size() - 1))).isEqualTo(radius < 12);
      assertThat(line)
          .allSatisfy(at -> assertThat(at.distance(centre)).isCloseTo(radius, within(0.02)));
    }
  }

  private static double depth(Point2D centre, int index) {
    int row = index / 41;
    return -centre.distance(row, index % 41);
  }

  @Test
  void ticksAreRoundInEachUnit() {
    assertThat(labels(Unit.NUMBER, -0.31, 0.45)).containsExactly("−0.2", "0.0", "0.2", "0.4");
    assertThat(labels(Unit.NUMBER, 0, 2.1e-7))
        .containsExactly("0", "5e−8", "1e−7", "1.5e−7", "2e−7");
    assertThat(labels(Unit.LONGITUDE, 140, 220)).containsSequence("165°E", "180°", "165°W");
    assertThat(labels(Unit.LATITUDE, -90, 90)).containsSequence("30°S", "0°", "30°N");
    assertThat(labels(Unit.DAYS, day("1969-10-15"), day("1970-02-10")))
        .containsExactly("1969-11", "1969-12", "1970-01", "1970-02");
    assertThat(labels(Unit.SECONDS, 86_399, 90_000))
        .containsExactly("1970-01-02 00:00", "00:15", "00:30", "00:45", "01:00");
  }

  @Test
  void ticksAreFewAndWithinAnyAxis() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      boolean time = i % 2 == 0;
      double width =
          Math.pow(10, time ? random.nextDouble(-4, 10.5) : random.nextDouble(-300, 300));
      double lower = width * random.nextGaussian() / 3;
      PictureAxis axis =
          new PictureAxis("", time ? Unit.SECONDS : Unit.NUMBER, lower, lower + width, List.of());
      assertThat(Ticks.of(axis, 6))
          .hasSizeBetween(time ? 0 : 2, 7)
          .allSatisfy(tick -> assertThat(tick.at()).isBetween(axis.lower(), axis.upper()));
    }
  }

  private static double day(String date) {
    return (double) LocalDate.parse(date).toEpochDay();
  }

  private static List<String> labels(Unit unit, double lower, double upper) {
    PictureAxis axis = new PictureAxis("", unit, lower, upper, List.of());
    return Ticks.of(axis, 6).stream().map(Tick::label).toList();
  }
}
