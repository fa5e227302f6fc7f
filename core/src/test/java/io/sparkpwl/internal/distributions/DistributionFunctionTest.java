package io.sparkpwl.internal.distributions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.testing.SharedData;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DistributionFunctionTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** A function of x for some shapes, by its formula and by its table. */
  private static final class Subject {
    final DistributionFunction function;
    final double tolerance;
    final Formula formula;
    final Optional<Lookup> table;
    final String name;
    final double formulaError;

    Subject(Family family, Statistic statistic, double tolerance, double... shapes) {
      function = new DistributionFunction(family, statistic);
      this.tolerance = tolerance;
      formula = function.formula(shapes);
      table = function.table(tolerance, shapes);
      formulaError =
          Math.max(1e-10, family == Family.T ? 0 : 5e-16 * Arrays.stream(shapes).max().orElse(0));
      name = function.sqlName() + Arrays.toString(shapes);
    }

    double at(double x) {
      double value =
          table.map(lookup -> lookup.at(function.indexedBy().toIndex(x))).orElse(Double.NaN);
      return Double.isNaN(value) ? formula.exact(x, 0, 1) : value;
    }

    void check(double x, double expected, List<String> faults) {
      check(x, at(x), expected, tolerance, faults);
      check(x, formula.exact(x, 0, 1), expected, formulaError, faults);
    }

    void check(double x, double found, double expected, double allowed, List<String> faults) {
      boolean relative =
          !function.statistic().label().startsWith("log")
              && (function.scaling() != Scaling.QUANTILE
                  || function.family().support() != Support.LINE);
      double error = found == expected ? 0 : Math.abs(found - expected);
      if (!(error <= allowed * Math.max(1, Math.abs(expected))
          && (!relative || error <= Math.min(1000 * allowed, 0.01) * Math.max(1e-300, expected)))) {
        faults.add("%s at %s, to %s: %s, not %s".formatted(name, x, allowed, found, expected));
      }
    }
  }

  private static double[] numbers(String... texts) {
    return Arrays.stream(texts)
        .filter(text -> !text.isEmpty())
        .mapToDouble(text -> Double.parseDouble(text.replaceAll("inf$", "Infinity")))
        .toArray();
  }

  /** The rows of distribution_values.py, by family and shapes. */
  static Stream<List<String[]>> laws() throws IOException {
    try (InputStream in =
        DistributionFunctionTest.class.getResourceAsStream("/distribution-values.csv")) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .skip(1)
              .map(line -> line.split(",", -1))
              .collect(
                  Collectors.groupingBy(row -> row[0] + row[1], TreeMap::new, Collectors.toList()))
              .values()
              .stream();
    }
  }

  private static Family familyOf(String[] row) {
    return Family.valueOf(row[0].toUpperCase(Locale.ROOT));
  }

  @ParameterizedTest
  @MethodSource("laws")
  void isWithinToleranceOfMpmath(List<String[]> rows) {
    List<String> faults = new ArrayList<>();
    Family family = familyOf(rows.get(0));
    Map<Statistic, Subject> subjects = new EnumMap<>(Statistic.class);
    Function<Statistic, Subject> of =
        statistic ->
            subjects.computeIfAbsent(
                statistic, s -> new Subject(family, s, 1e-6, numbers(rows.get(0)[1].split(" "))));
    for (String[] row : rows) {
      double[] v = numbers(row[2], row[3], row[4], row[5]);
      of.apply(Statistic.LOGPDF).check(v[0], v[1], faults);
      of.apply(Statistic.PDF).check(v[0], Math.exp(v[1]), faults);
      of.apply(Statistic.CDF).check(v[0], v[2], faults);
      of.apply(Statistic.SF).check(v[0], v[3], faults);
      if (Math.min(v[2], v[3]) > 1e-301) {
        of.apply(v[2] < v[3] ? Statistic.PPF : Statistic.ISF)
            .check(Math.min(v[2], v[3]), v[0], faults);
      }
      if (Math.min(v[2], v[3]) > 1e-3) {
        of.apply(v[2] < v[3] ? Statistic.ISF : Statistic.PPF)
            .check(Math.max(v[2], v[3]), v[0], faults);
      }
    }
    subjects.values().forEach(subject -> checkTable(subject, faults));
    assertThat(faults).isEmpty();
  }

  /**
   * Against the formula, which the values above hold to mpmath, on and between knots and past the
   * ends.
   */
  private static void checkTable(Subject subject, List<String> faults) {
    assertThat(subject.table.isEmpty())
        .as(subject.name)
        .isEqualTo(subject.function.isNormalLogDensity());
    double[] knots =
        subject.table.map(lookup -> lookup.table().knots()).orElse(new double[] {1, 2});
    DoubleStream inside =
        new SplittableRandom(1)
            .ints(300, 1, knots.length)
            .mapToDouble(i -> knots[i - 1] / 2 + knots[i] / 2);
    DoubleStream ends =
        DoubleStream.of(knots[0], knots[knots.length - 1])
            .flatMap(end -> DoubleStream.of(end * (1 - 1e-9), end, end * (1 + 1e-9)));
    int direction = subject.function.statistic().direction();
    double previous = -INFINITY;
    for (double x :
        DoubleStream.concat(inside, ends)
            .map(subject.function.indexedBy()::fromIndex)
            .sorted()
            .toArray()) {
      double value = subject.at(x);
      subject.check(x, value, subject.formula.exact(x, 0, 1), subject.tolerance, faults);
      if (direction * value < previous - subject.formulaError * Math.abs(previous)
          || (subject.function.scaling() == Scaling.CDF && value > 1)) {
        faults.add("%s is out of order at %s".formatted(subject.name, x));
      }
      previous = direction * value;
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1e-3, 1e-9})
  void keepsOtherTolerances(double tolerance) {
    List<String> faults = new ArrayList<>();
    for (DistributionFunction f : DistributionFunction.ALL) {
      if (tolerance > 1e-6 || f.family() == Family.BETA || f.statistic() == Statistic.ISF) {
        checkTable(
            new Subject(
                f.family(),
                f.statistic(),
                tolerance,
                Arrays.copyOf(new double[] {3, 0.8}, f.shapes())),
            faults);
      }
    }
    assertThat(faults).isEmpty();
  }

  @Test
  void matchesPublishedValues() throws IOException {
    List<String> faults = new ArrayList<>();
    Map<String, Subject> subjects = new HashMap<>();
    List<String> lines = Files.readAllLines(SharedData.file("distributions.csv"));
    for (String line : lines.subList(1, lines.size())) {
      String[] row = line.split(",", -1);
      Subject subject =
          subjects.computeIfAbsent(
              String.join(",", Arrays.copyOf(row, 4)),
              any ->
                  new Subject(
                      familyOf(row),
                      Statistic.valueOf(row[1].toUpperCase(Locale.ROOT)),
                      1e-6,
                      numbers(row[2], row[3])));
      double[] v = numbers(row[4], row[5], row[6], row[7]);
      double unit = row[1].equals("pdf") ? v[1] : 1;
      subject.check(v[2], subject.at((v[2] - v[0]) / v[1]), v[3] * unit, 1e-6, faults);
      subject.check(
          v[2], subject.formula.exact(v[2], v[0], v[1]) * unit, v[3] * unit, 1e-9, faults);
    }
    Subject logCdf = new Subject(Family.NORM, Statistic.LOGCDF, 1e-6);
    Subject logSf = new Subject(Family.NORM, Statistic.LOGSF, 1e-6);
    for (String line :
        Files.readAllLines(SharedData.file("normal-logcdf.csv")).stream().skip(1).toList()) {
      double[] v = numbers(line.split(",", -1));
      logCdf.check(v[0], v[1], faults);
      logSf.check(-v[0], v[1], faults);
    }
    assertThat(subjects).hasSizeGreaterThan(50);
    assertThat(faults).isEmpty();
  }

  private static double[] at(Family family, Statistic statistic, double[] shapes, double... x) {
    return Arrays.stream(x).map(new Subject(family, statistic, 1e-3, shapes)::at).toArray();
  }

  @ParameterizedTest
  @EnumSource
  void edgesAreSciPys(Family family) {
    double[] shapes = Arrays.copyOf(new double[] {0.5, 0.5}, family.shapes().size());
    double lo = family.support() == Support.LINE ? -INFINITY : 0;
    double hi = family == Family.BETA ? 1 : INFINITY;
    double[] outside = {-INFINITY, lo - 1, hi + 1, INFINITY, Double.NaN};
    assertThat(at(family, Statistic.PDF, shapes, outside)).containsExactly(0, 0, 0, 0, Double.NaN);
    assertThat(at(family, Statistic.LOGPDF, shapes, outside))
        .containsExactly(-INFINITY, -INFINITY, -INFINITY, -INFINITY, Double.NaN);
    assertThat(at(family, Statistic.CDF, shapes, outside)).containsExactly(0, 0, 1, 1, Double.NaN);
    assertThat(at(family, Statistic.SF, shapes, lo, hi)).containsExactly(1, 0);
    assertThat(at(family, Statistic.PDF, shapes, lo, hi))
        .containsExactly(lo == 0 ? INFINITY : 0, hi == 1 ? INFINITY : 0);
    assertThat(at(family, Statistic.PPF, shapes, 0, 1, -0.1, 1.1, INFINITY))
        .containsExactly(lo, hi, Double.NaN, Double.NaN, Double.NaN);
    assertThat(at(family, Statistic.ISF, shapes, 0, 1, 1e-320))
        .containsExactly(
            new double[] {
              hi,
              lo,
              family == Family.NORM
                  ? 38.27
                  : family == Family.GAMMA ? 733 : family == Family.CHI2 ? 1462 : hi
            },
            within(2.0));
    for (double invalid : new double[] {0, -1, Double.NaN}) {
      assertThat(
              new DistributionFunction(family, Statistic.SF).formula(shapes).exact(0.5, 0, invalid))
          .isNaN();
      if (shapes.length > 0) {
        double[] bad = shapes.clone();
        bad[bad.length - 1] = invalid;
        assertThat(at(family, Statistic.CDF, bad, 0.5)[0]).isNaN();
      }
    }
  }
}
