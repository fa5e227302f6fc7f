package io.sparkpwl.internal.functions;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.SharedData;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;
import org.apache.commons.math3.distribution.CauchyDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.special.BesselJ;
import org.apache.commons.math3.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class BuiltInTest {
  private static final double[] TOLERANCES = {1e-3, 1e-6, 1e-9};
  private static final Map<Designed, Lookup> LOOKUPS = new ConcurrentHashMap<>();

  record Designed(BuiltIn function, double tolerance) {
    Lookup lookup() {
      return LOOKUPS.computeIfAbsent(this, key -> function.design(tolerance));
    }

    double at(double x) {
      return function.evaluate(lookup(), function.formula(), x, 0, 1);
    }

    void check(double x, double expected) {
      new Reference(function.sqlName(), x, 0, 1, expected).check(at(x), tolerance);
    }
  }

  static Stream<Designed> all() {
    return Arrays.stream(BuiltIn.values()).flatMap(BuiltInTest::atEachTolerance);
  }

  static Stream<Designed> atEachTolerance(BuiltIn function) {
    return Arrays.stream(TOLERANCES).mapToObj(tolerance -> new Designed(function, tolerance));
  }

  @ParameterizedTest
  @MethodSource("all")
  void isWithinToleranceOfMpmath(Designed d) {
    for (Reference r : Reference.of(d.function().sqlName())) {
      r.check(
          d.function().evaluate(d.lookup(), d.function().formula(), r.x(), r.location(), r.scale()),
          d.tolerance());
    }
  }

  @ParameterizedTest
  @EnumSource
  void theExactFormulaIsNearFullPrecision(BuiltIn function) {
    for (Reference r : Reference.of(function.sqlName())) {
      r.check(function.exact(r.x(), r.location(), r.scale()), 2e-14);
    }
  }

  @Test
  void besselKeepsItsPhaseForHugeArguments() {
    for (Reference r : Reference.of("pwl_besselj0")) {
      double envelope = 1 / Math.sqrt(Math.max(1, Math.abs(r.x())));
      assertThat(BesselJ0.value(r.x())).isCloseTo(r.value(), within(3e-15 * envelope));
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void isWithinToleranceOfCommonsMathOnAndBetweenKnots(Designed d) {
    NormalDistribution normal = new NormalDistribution();
    DoubleUnaryOperator peer =
        switch (d.function()) {
          case GAUSS -> normal::density;
          case CAUCHY -> new CauchyDistribution()::density;
          case BESSELJ0 -> x -> BesselJ.value(0, x);
          case NORM_CDF -> normal::cumulativeProbability;
          case NORM_PPF -> p -> quantileByBisection(normal, p);
          case ERF -> Erf::erf;
        };
    double[] knots = d.lookup().table().knots();
    for (int k = knots.length - 1; k > 0; k -= 1 + knots.length / 3000) {
      for (double x : new double[] {knots[k], (knots[k - 1] + knots[k]) / 2}) {
        double expected = peer.applyAsDouble(x);
        d.check(x, expected);
        assertThat(Math.abs(d.at(x) - expected)).isLessThanOrEqualTo(d.lookup().table().maxError());
      }
    }
  }

  /** The peer's own quantile loses the tails, which its cdf keeps. */
  private static double quantileByBisection(NormalDistribution normal, double p) {
    return new BisectionSolver(1e-13).solve(99, z -> normal.cumulativeProbability(z) - p, -9, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "bessel-j0.csv, BESSELJ0",
    "bessel-j0-dense.csv, BESSELJ0",
    "normal-pdf.csv, GAUSS",
    "normal-cdf.csv, NORM_CDF",
    "erf.csv, ERF"
  })
  void matchesPublishedValues(String file, BuiltIn function) throws IOException {
    List<double[]> rows = published(file);
    atEachTolerance(function).forEach(d -> rows.forEach(row -> d.check(row[0], row[1])));
  }

  @Test
  void cdfAndQuantileMatchPublishedTails() throws IOException {
    for (double tolerance : TOLERANCES) {
      Designed cdf = new Designed(BuiltIn.NORM_CDF, tolerance);
      Designed quantile = new Designed(BuiltIn.NORM_PPF, tolerance);
      for (double[] row : published("erfc.csv")) {
        double z = -row[0] * Math.sqrt(2);
        cdf.check(z, row[1] / 2);
        if (z < 3 && row[1] > 1e-300) {
          quantile.check(row[1] / 2, z);
        }
      }
      for (double[] row : published("normal-logcdf.csv")) {
        cdf.check(row[0], Math.exp(row[1]));
      }
    }
  }

  private static List<double[]> published(String file) throws IOException {
    List<double[]> rows =
        Files.readAllLines(SharedData.file(file)).stream()
            .skip(1)
            .map(line -> Stream.of(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
            .toList();
    assertThat(rows).isNotEmpty();
    return rows;
  }

  @ParameterizedTest
  @CsvSource({"NORM_CDF, -39, 17, 0, 1", "ERF, -17, 17, -1, 1", "NORM_PPF, 0, 1, -39, 9"})
  void isMonotoneAndInRange(BuiltIn function, double from, double to, double least, double most) {
    for (Designed d : atEachTolerance(function).toList()) {
      double[] knots = d.lookup().table().knots();
      DoubleStream centres =
          Stream.of(
                  new SplittableRandom(3).doubles(3000, from, to),
                  DoubleStream.iterate(1e-320, x -> x < 0.01, x -> x * 3),
                  DoubleStream.iterate(0, k -> k <= 512, k -> k + 1)
                      .map(k -> knots[(int) (k / 512 * (knots.length - 1))])
                      .flatMap(knot -> DoubleStream.of(knot, d.lookup().symmetry().mirror(knot))))
              .flatMapToDouble(stream -> stream);
      double[] x =
          centres
              .flatMap(c -> DoubleStream.iterate(c - 4 * Math.ulp(c), Math::nextUp).limit(9))
              .filter(point -> function != BuiltIn.NORM_PPF || point < 1)
              .sorted()
              .toArray();
      double previous = least;
      for (double point : x) {
        double value = d.at(point);
        if (!(value >= previous && value <= most)) {
          throw new AssertionError("%s at %s: %s after %s".formatted(d, point, value, previous));
        }
        previous = value;
      }
    }
  }

  @Test
  void edgesFollowTheContract() {
    assertEdges(BuiltIn.GAUSS, 0, 0);
    assertEdges(BuiltIn.CAUCHY, 0, 0);
    assertEdges(BuiltIn.BESSELJ0, 0, 0);
    assertEdges(BuiltIn.NORM_CDF, 0, 1);
    assertEdges(BuiltIn.ERF, -1, 1);
    assertEdges(BuiltIn.NORM_PPF, NaN, NaN);
    Designed quantile = new Designed(BuiltIn.NORM_PPF, 1e-6);
    assertThat(DoubleStream.of(0, -0.0, 0.5, 1, -1e-300, Math.nextUp(1.0)).map(quantile::at))
        .containsExactly(NEGATIVE_INFINITY, NEGATIVE_INFINITY, 0.0, POSITIVE_INFINITY, NaN, NaN);
    assertThat(DoubleStream.of(0.0, -0.0).map(new Designed(BuiltIn.ERF, 1e-6)::at))
        .containsExactly(0.0, -0.0);
  }

  private static void assertEdges(BuiltIn function, double atMinusInfinity, double atInfinity) {
    Designed d = new Designed(function, 1e-6);
    assertThat(DoubleStream.of(NEGATIVE_INFINITY, POSITIVE_INFINITY, NaN).map(d::at))
        .containsExactly(atMinusInfinity, atInfinity, NaN);
    if (function.scaling() != Scaling.PLAIN) {
      for (double scale : new double[] {0, -0.0, -1, NaN, NEGATIVE_INFINITY}) {
        assertThat(function.evaluate(d.lookup(), function.formula(), 0.4, 0, scale)).isNaN();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void theTightestToleranceOfferedCanBeHad(BuiltIn function) {
    String message = catchIllegalArgumentException(() -> function.design(1e-15)).getMessage();
    double tightest = Double.parseDouble(message.replaceAll(".* can be had is (.*)\\.$", "$1"));
    assertThat(function.design(tightest).table().segments())
        .isBetween(Table.MAX_SEGMENTS * 9 / 10, Table.MAX_SEGMENTS);
  }

  @Test
  void aSmoothDesignByOctaveKeepsAMixedBoundOverAllDecades() {
    DoubleUnaryOperator f = p -> Math.sqrt(p) - 2 * Math.log1p(-p);
    SmoothDesign design = SmoothDesign.byOctave(f, 0x1p-1000, 0.5, new Promise(1e-4, 1e-4, 1e-3));
    Lookup lookup =
        design.refine(design.trial(4096), Table.MAX_SEGMENTS, Symmetry.NONE).orElseThrow();
    for (double exponent : new SplittableRandom(1).doubles(20_000, -1000, -1).toArray()) {
      double p = Math.pow(2, exponent);
      double exact = f.applyAsDouble(p);
      assertThat(lookup.at(p))
          .isCloseTo(exact, within(Math.min(1e-4 * Math.max(1, exact), 1e-3 * exact)));
    }
  }

  @Test
  void cauchyHoldsWhereTheDistanceOverflows() {
    // z = 2, so the density is 1 / (5 π γ).
    assertThat(BuiltIn.CAUCHY.exact(1e308, -1e308, 1e308) * 1e308)
        .isCloseTo(1 / (5 * Math.PI), within(1e-12));
  }
}
