package io.sparkpwl.internal.density.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityBytes;
import io.sparkpwl.internal.density.Draws;
import io.sparkpwl.internal.density.Quantiles;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.testing.DirectImages;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.WatchedBackend;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Bounds, periods, the globe and a full covariance, from rows to scores. */
@Slow
class GeometryTest {
  private static final Backend CPU = CpuBackends.best();
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  static Density fit(DensityOptions options, int d, double[] rows, double[] weights)
      throws Unfittable {
    Summary summary = new Summary(options.newTally(d));
    for (int row = 0; row < rows.length / d; row++) {
      summary.add(
          Arrays.copyOfRange(rows, row * d, row * d + d), weights == null ? 1 : weights[row]);
    }
    return DensityBytes.read(DensityBytes.of(summary.fit(options, CPU)), 0);
  }

  private static DensityOptions options(
      DensityKernel kernel, double tolerance, Space space, double... h) {
    return new DensityOptions(
        kernel,
        Arrays.stream(h).boxed().toList(),
        BandwidthRule.SCOTT,
        false,
        tolerance,
        false,
        space,
        false);
  }

  private static double logDensity(Density density, double own, double... point) {
    return density
        .fit()
        .logDensity(
            density.score(new Queries(point.length, point, new double[] {own}), false, CPU), 0);
  }

  private static Axis anyAxis(SplittableRandom random, boolean imaged) {
    double lower = random.nextBoolean() ? 0 : random.nextDouble(-50, 50);
    return switch (random.nextInt(imaged ? 4 : 5)) {
      case 0 -> new Axis(0, 10, true);
      case 1 -> new Axis(lower, lower + 10, false);
      case 2 -> new Axis(lower, INFINITY, false);
      case 3 -> new Axis(-INFINITY, lower, false);
      default -> Axis.FREE;
    };
  }

  /** Crowded at an end, and sometimes on it. */
  private static double inside(Axis axis, SplittableRandom random) {
    double depth = random.nextInt(20) == 0 ? 0 : 10 * Math.pow(random.nextDouble(), 3);
    boolean fromBelow =
        Double.isFinite(axis.lower()) && (Double.isInfinite(axis.upper()) || random.nextBoolean());
    return !axis.hasImages()
        ? depth
        : axis.wrap(fromBelow ? axis.lower() + depth : axis.upper() - depth);
  }

  @Property(tries = 250, seed = "1", shrinking = ShrinkingMode.OFF)
  void imagesAddUpAsTheyDoInADirectSum(@ForAll long seed, @ForAll DensityKernel kernel)
      throws Unfittable {
    Assume.that(kernel != DensityKernel.CAUCHY);
    SplittableRandom random = new SplittableRandom(seed);
    int d = random.nextInt(1, 3);
    List<Axis> axes = IntStream.range(0, d).mapToObj(k -> anyAxis(random, k == d - 1)).toList();
    int count = new int[] {2, 30, d == 1 ? 3000 : 300}[random.nextInt(3)];
    double[] rows = new double[count * d];
    Arrays.setAll(rows, i -> inside(axes.get(i % d), random));
    double decades = random.nextInt(2) * 6;
    double[] weights = random.doubles(count).map(u -> Math.pow(10, decades * u)).toArray();
    double[] h =
        random
            .doubles(d, -1.5, count > 30 ? 0 : d == 1 ? 2 : 0.5)
            .map(x -> Math.pow(10, x))
            .toArray();
    double tolerance = new double[] {1e-2, 1e-4, 1e-9}[random.nextInt(3)];
    Density density = fit(options(kernel, tolerance, new Space(axes, false), h), d, rows, weights);

    DirectImages exact = new DirectImages(kernel, h, axes, rows, weights);
    double[] queries = new double[8 * d];
    Arrays.setAll(queries, i -> inside(axes.get(i % d), random));
    check(density, Queries.of(d, queries), exact);
    for (int row = 0; row < 2; row++) {
      double[] others = weights.clone();
      others[row] = 0;
      Queries own =
          new Queries(
              d, Arrays.copyOfRange(rows, row * d, row * d + d), new double[] {weights[row]});
      check(density, own, new DirectImages(kernel, h, axes, rows, others));
    }
    if (d == 1) {
      double p = random.nextDouble();
      assertThat(exact.cdf(Quantiles.find(density, p, CPU))).isCloseTo(p, within(tolerance));
    }
  }

  private static void check(Density density, Queries queries, DirectImages exact) {
    double tolerance = density.fit().tolerance();
    double[] point = new double[queries.dimensions()];
    for (boolean cdf : new boolean[] {false, point.length == 1}) {
      Sums sums = density.score(queries, cdf, CPU);
      for (int q = 0; q < queries.size(); q++) {
        queries.copyPoint(q, point);
        exact.check(point, density.fit().logDensity(sums, q), tolerance);
        if (cdf) {
          assertThat(density.fit().cdf(sums, q)).isCloseTo(exact.cdf(point[0]), within(tolerance));
        }
      }
    }
  }

  /** So many rows are binned in 1-D, and have a grid in 2-D. */
  @ParameterizedTest
  @CsvSource({"1, 150000, false", "1, 150000, true", "2, 20000, false", "2, 20000, true"})
  void theFastPathsKeepTheToleranceAtTheEnds(int d, int count, boolean periodic) throws Unfittable {
    SplittableRandom random = new SplittableRandom(count);
    List<Axis> axes =
        Collections.nCopies(d, periodic ? new Axis(0, 10, true) : new Axis(0, INFINITY, false));
    double[] rows = random.doubles((long) count * d).map(u -> 10 * u * u).toArray();
    double[] h = DoubleStream.generate(() -> 0.2).limit(d).toArray();
    Density density =
        fit(options(DensityKernel.GAUSSIAN, 1e-4, new Space(axes, false), h), d, rows, null);
    double[] ones = DoubleStream.generate(() -> 1).limit(count).toArray();
    double[] queries =
        random.doubles(16L * d).map(u -> u < 0.3 ? 10 - 4 * u : 2 * (u - 0.3)).toArray();
    check(
        density,
        Queries.of(d, queries),
        new DirectImages(DensityKernel.GAUSSIAN, h, axes, rows, ones));
  }

  @Test
  void imagesBeyondADenseEdgeAreAnsweredByTheGrid() throws Unfittable {
    double[] rows = new SplittableRandom(1).doubles(2 * 40_000).toArray();
    Space square = new Space(Collections.nCopies(2, new Axis(0, 1, false)), false);
    WatchedBackend counting = new WatchedBackend();
    fit(options(DensityKernel.GAUSSIAN, 1e-4, square, 0.05), 2, rows, null)
        .score(Queries.of(2, rows), false, counting);
    assertThat(counting.pairs()).isLessThan(40_000L * 100);
  }

  /** The midpoint rule, with cells of equal area. */
  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, 1500",
    "GAUSSIAN, 9000",
    "EXPONENTIAL, 3000",
    "QUARTIC, 4000",
    "EPANECHNIKOV, 20000",
    "COSINE, 12000"
  })
  void aDensityIntegratesToOneOverTheGlobe(DensityKernel kernel, double km) throws Unfittable {
    Density density =
        fit(
            options(kernel, 1e-6, new Space(List.of(), true), km),
            2,
            new double[] {179, -17, 10, 40, -100, 0},
            null);
    int n = 200;
    double[] cells = new double[2 * n * n];
    Arrays.setAll(
        cells,
        i ->
            i % 2 == 0
                ? 360.0 * (i / 2 % n) / n
                : Math.toDegrees(Math.asin((2 * (i / 2 / n) + 1.0) / n - 1)));
    Sums sums = density.score(Queries.of(2, cells), false, CPU);
    double mean =
        IntStream.range(0, n * n)
            .mapToDouble(q -> Math.exp(density.fit().logDensity(sums, q)))
            .average()
            .orElseThrow();
    assertThat(mean * 4 * Math.PI * 6371.0088 * 6371.0088).isCloseTo(1, within(1e-3));
  }

  @Test
  void theGlobeSumsOverChordsWithASeamNowhere() throws Unfittable {
    SplittableRandom random = new SplittableRandom(1);
    double[] rows = new double[2 * 500];
    Arrays.setAll(
        rows,
        i ->
            i % 2 == 0 ? random.nextDouble(-360, 360) : Math.min(90, 91 - 4 * random.nextDouble()));
    Density density =
        fit(options(DensityKernel.GAUSSIAN, 1e-8, new Space(List.of(), true), 30), 2, rows, null);
    for (int q = 0; q < 40; q += 2) {
      double sum = 0;
      for (int s = 0; s < rows.length; s += 2) {
        double haversine =
            Math.pow(Math.sin(Math.toRadians(rows[q + 1] - rows[s + 1]) / 2), 2)
                + Math.cos(Math.toRadians(rows[q + 1]))
                    * Math.cos(Math.toRadians(rows[s + 1]))
                    * Math.pow(Math.sin(Math.toRadians(rows[q] - rows[s]) / 2), 2);
        sum += s == q ? 0 : Math.exp(-2 * haversine * Math.pow(6371.0088 / 30, 2));
      }
      assertThat(logDensity(density, 1, rows[q], rows[q + 1]))
          .isCloseTo(Math.log(sum / 499 / (2 * Math.PI * 900)), within(1e-8));
    }
  }

  /** Each draw's place under the oracle's cdf is uniform, by Kolmogorov and Smirnov's test. */
  @ParameterizedTest
  @EnumSource(DensityKernel.class)
  void drawsFollowTheCdf(DensityKernel kernel) throws Unfittable {
    double[] rows = {0.1, 0.5, 2.9};
    double[] weights = {1, 2, 5};
    List<Axis> axes =
        List.of(
            kernel == DensityKernel.CAUCHY
                ? Axis.FREE
                : new Axis(0, 3, kernel.label().length() % 2 == 0));
    Space space = kernel == DensityKernel.CAUCHY ? Space.PLAIN : new Space(axes, false);
    Draws draws = new Draws(fit(options(kernel, 1e-4, space, 0.8), 1, rows, weights), 1);
    DirectImages exact = new DirectImages(kernel, new double[] {0.8}, axes, rows, weights);
    assertUniform(DoubleStream.generate(() -> exact.cdf(draws.next()[0])));
  }

  private static void assertUniform(DoubleStream values) {
    assertThat(
            new KolmogorovSmirnovTest()
                .kolmogorovSmirnovStatistic(
                    new UniformRealDistribution(), values.limit(5000).toArray()))
        .isLessThan(0.028);
  }

  @Test
  void drawsInMoreDimensionsHaveTheKernelsRadius() throws Unfittable {
    Draws disc =
        new Draws(
            fit(options(DensityKernel.QUARTIC, 1e-4, Space.PLAIN, 2, 5), 2, new double[2], null),
            1);
    assertUniform(
        Stream.generate(disc::next)
            .mapToDouble(p -> Math.pow(1 - p[0] * p[0] / 4 - p[1] * p[1] / 25, 3)));
    // About the pole, the squared chord is 2 R² (1 − sin latitude), and has an exponential law, cut
    // short.
    Draws globe =
        new Draws(
            fit(
                options(DensityKernel.GAUSSIAN, 1e-4, new Space(List.of(), true), 6371.0088),
                2,
                new double[] {0, 90},
                null),
            1);
    assertUniform(
        Stream.generate(globe::next)
            .mapToDouble(p -> Math.expm1(Math.sin(Math.toRadians(p[1])) - 1) / Math.expm1(-2)));
    assertUniform(Stream.generate(globe::next).mapToDouble(p -> (p[0] + 180) / 360));
  }
}
