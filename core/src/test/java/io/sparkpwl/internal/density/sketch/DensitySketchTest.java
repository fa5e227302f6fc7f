package io.sparkpwl.internal.density.sketch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.Summary;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.testing.DirectDensity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.stat.descriptive.moment.Variance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DensitySketchTest {
  private static final Backend CPU = CpuBackends.best();

  private static DensityOptions options(
      DensityKernel kernel, BandwidthRule rule, double tolerance, Double... h) {
    return new DensityOptions(kernel, List.of(h), rule, false, tolerance, false);
  }

  /** The rows are cut into runs, which go through bytes and are merged in a random order. */
  private static DensitySketch sketch(
      IntFunction<DensitySketch> empty,
      int d,
      double[] rows,
      double[] weights,
      SplittableRandom random)
      throws Unfittable {
    List<DensitySketch> parts = new ArrayList<>();
    for (int row = 0; row < weights.length; row++) {
      if (row == 0 || random.nextInt(weights.length) < 5) {
        parts.add(empty.apply(d));
      }
      parts.get(parts.size() - 1).add(Arrays.copyOfRange(rows, row * d, row * d + d), weights[row]);
    }
    while (parts.size() > 1) {
      DensitySketch taken =
          DensitySketch.read(parts.remove(random.nextInt(parts.size())).toBytes(), empty);
      parts.get(random.nextInt(parts.size())).merge(taken);
    }
    return parts.get(0);
  }

  private static double scott(double[] rows, double[] weights) {
    double total = Arrays.stream(weights).sum();
    double concentration = Arrays.stream(weights).map(w -> w / total * w / total).sum();
    return Math.sqrt(new Variance(false).evaluate(rows, weights) / (1 - concentration))
        * Math.pow(concentration, 0.2);
  }

  /** So few points are allowed that every part is condensed, each with a spread of its own. */
  @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
  void keepsTheToleranceForAnyPartsAndOrder(
      @ForAll long seed, @ForAll boolean byRule, @ForAll boolean cauchy) throws Unfittable {
    SplittableRandom random = new SplittableRandom(seed);
    int shape = random.nextInt(4);
    double[] rows = new double[40_000];
    Arrays.setAll(
        rows,
        i ->
            shape == 0
                ? random.nextDouble()
                : shape == 1
                    ? -Math.exp(2 * random.nextGaussian())
                    : shape == 2
                        ? 1.7e9 + 1e4 * random.nextGaussian()
                        : i % 10 == 0 ? random.nextGaussian() : 0);
    if (random.nextBoolean()) {
      Arrays.sort(rows);
    }
    double decades = random.nextInt(2) * 8;
    double[] weights = random.doubles(rows.length).map(u -> Math.pow(10, decades * u)).toArray();
    double h = scott(rows, weights);
    double tolerance = random.nextBoolean() ? 1e-4 : 1e-2;
    DensityKernel kernel = cauchy ? DensityKernel.CAUCHY : DensityKernel.GAUSSIAN;
    DensityOptions options =
        byRule
            ? options(kernel, BandwidthRule.SCOTT, tolerance)
            : options(kernel, BandwidthRule.SCOTT, tolerance, h);

    DensitySketch sketch =
        sketch(d -> new DensitySketch(options, d, 1 << 20, 12_000), 1, rows, weights, random);
    assertThat(sketch.toBytes().length).isLessThan(13_000 * 16);
    Density density = sketch.fit(CPU);
    assertThat(density.fit().geometry().bandwidths()[0]).isCloseTo(h, withinPercentage(1e-7));
    DirectDensity exact = new DirectDensity(kernel, new double[] {h}, rows, weights);
    double edge = Arrays.stream(rows).max().orElseThrow();
    for (double x :
        new double[] {
          rows[0],
          rows[20_000],
          edge + h,
          edge + 6 * h,
          edge + 30 * h,
          edge + 400 * h,
          edge + 1e4 * h
        }) {
      Sums sums = density.score(Queries.of(1, x), true, CPU);
      exact.check(new double[] {x}, 0, density.fit().logDensity(sums, 0), tolerance);
      assertThat(density.fit().cdf(sums, 0)).isCloseTo(exact.cdf(x), within(tolerance));
    }
  }

  @Test
  void refusesARuleThatIsFinerThanItsCells() throws Unfittable {
    SplittableRandom random = new SplittableRandom(1);
    double[] ones = DoubleStream.generate(() -> 1).limit(5000).toArray();
    DensityOptions options = options(DensityKernel.GAUSSIAN, BandwidthRule.SCOTT, 1e-4);
    DensitySketch sketch =
        sketch(
            d -> new DensitySketch(options, d, 1 << 20, 50),
            1,
            random.doubles(5000).toArray(),
            ones,
            random);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sketch.fit(CPU))
        .withMessageContaining("Give that number as the bandwidth");
  }

  /** A summary holds every row, and is tested against direct sums and R. */
  @ParameterizedTest
  @CsvSource({"SJ, 1, false", "CV, 1, false", "CV, 2, false", "SCOTT, 3, true"})
  void aRuleThatLooksTwiceGivesWhatAllTheRowsWould(BandwidthRule rule, int d, boolean full)
      throws Unfittable {
    SplittableRandom random = new SplittableRandom(2);
    double[] rows =
        DoubleStream.generate(() -> Math.rint(20 * random.nextGaussian()))
            .limit(900L * d)
            .toArray();
    double[] ones = DoubleStream.generate(() -> 1).limit(900).toArray();
    DensityOptions options =
        new DensityOptions(
            DensityKernel.GAUSSIAN, List.of(), rule, false, 1e-4, false, Space.PLAIN, full);
    Summary all = new Summary(options.newTally(d));
    new Samples(rows, ones).forEach(d, all::add);
    Geometry expected = all.fit(options, CPU).fit().geometry();
    Geometry found =
        sketch(any -> new DensitySketch(options, d, 1 << 20), d, rows, ones, random)
            .fit(CPU)
            .fit()
            .geometry();
    assertThat(found.bandwidths()).containsExactly(expected.bandwidths(), within(1e-6));
    assertThat(found.shape()).containsExactly(expected.shape(), within(1e-6));
  }
}
