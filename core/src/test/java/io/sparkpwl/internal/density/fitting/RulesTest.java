package io.sparkpwl.internal.density.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The rules that look at the rows a second time. */
@Slow
class RulesTest {
  private static DensityOptions options(BandwidthRule rule, boolean frequency, Space space) {
    return new DensityOptions(
        DensityKernel.GAUSSIAN, List.of(), rule, frequency, 1e-4, false, space, false);
  }

  private static double bandwidth(BandwidthRule rule, double... rows) throws Unfittable {
    return GeometryTest.fit(options(rule, false, Space.PLAIN), 1, rows, null)
        .fit()
        .geometry()
        .bandwidths()[0];
  }

  private static double[] rows(int count, IntToDoubleFunction ofNumber) {
    return IntStream.rangeClosed(1, count).mapToDouble(ofNumber).toArray();
  }

  private static double[] twoPeaks(int count) {
    SplittableRandom random = new SplittableRandom(1);
    return rows(count, i -> i % 2 * 1000 + random.nextGaussian());
  }

  /** R 4.2.2's {@code bw.SJ(x, nb = 4e6, tol = 1e-10)}. */
  @Test
  void sjIsThatOfR() throws Unfittable {
    NormalDistribution normal = new NormalDistribution();
    assertSj(0.3454134, rows(400, i -> normal.inverseCumulativeProbability((i - 0.5) / 400)));
    assertSj(0.2222604, rows(400, i -> Math.exp(2 * Math.sin(i)) + i / 400.0));
    assertSj(7.771502, rows(250, i -> i <= 150 ? Math.sin(i) : 1000 + 2 * Math.cos(i - 150)));
    assertSj(4.414233, 1, 2, 3, 40, 41, 42.5, 7);
  }

  private static void assertSj(double expected, double... rows) throws Unfittable {
    assertThat(bandwidth(BandwidthRule.SJ, rows)).isCloseTo(expected, withinPercentage(0.1));
  }

  @Test
  void cvHasTheBestLikelihoodOfADirectSearch() throws Unfittable {
    double[] rows = twoPeaks(200);
    DoubleUnaryOperator likelihood =
        h -> {
          DirectDensity all = new DirectDensity(DensityKernel.GAUSSIAN, new double[] {h}, rows);
          return IntStream.range(0, rows.length)
              .mapToDouble(i -> all.logPeak() - all.without(i).depth(rows, i))
              .average()
              .orElseThrow();
        };
    double best =
        Arrays.stream(rows(80, i -> 0.05 * Math.pow(1.05, i))).map(likelihood).max().orElseThrow();
    assertThat(likelihood.applyAsDouble(bandwidth(BandwidthRule.CV, rows)))
        .isGreaterThan(best - 1e-4);
  }

  @ParameterizedTest
  @EnumSource(names = {"SJ", "CV"})
  void scalesWithTheUnitsAndTakesCountsAsRows(BandwidthRule rule) throws Unfittable {
    double[] rows = twoPeaks(600);
    double found = bandwidth(rule, rows);
    assertThat(found).isLessThan(bandwidth(BandwidthRule.SCOTT, rows) / 20);
    for (double unit : new double[] {1e-9, 3e7}) {
      assertThat(bandwidth(rule, rows(600, i -> unit * (rows[i - 1] + 50))) / unit)
          .isCloseTo(found, withinPercentage(0.5));
    }
    Density counted =
        GeometryTest.fit(options(rule, true, Space.PLAIN), 1, rows, rows(600, i -> 2));
    assertThat(counted.fit().geometry().bandwidths()[0])
        .isCloseTo(bandwidth(rule, rows(1200, i -> rows[i % 600])), withinPercentage(0.01));
  }

  /** So many rows overflow the sample. */
  @ParameterizedTest
  @EnumSource(names = {"SJ", "CV"})
  void givesOneBandwidthHoweverTheRowsAreMerged(BandwidthRule rule) throws Unfittable {
    SplittableRandom random = new SplittableRandom(2);
    double[] rows = rows(150_000, i -> random.nextGaussian());
    DensityOptions options = options(rule, false, Space.PLAIN);
    RowTally first = options.newTally(1);
    Arrays.stream(rows).forEach(x -> first.add(new double[] {x}, 1));
    List<SecondTally> parts =
        Stream.generate(() -> options.newSecondTally(first, true)).limit(3).toList();
    Arrays.stream(rows)
        .sorted()
        .forEach(x -> parts.get(x < -2.5 ? 0 : x < 1 ? 1 : 2).add(new double[] {x}, 1));
    SecondTally merged = parts.stream().reduce(SecondTally::merge).orElseThrow();
    double found = options.fit(first, merged, CpuBackends.best()).geometry().bandwidths()[0];
    assertThat(found).isCloseTo(bandwidth(rule, rows), withinPercentage(1e-5));
    // The best bandwidth for normal data, in the mean square.
    assertThat(found)
        .isCloseTo(
            1.059 * Math.pow(rows.length, -0.2),
            withinPercentage(rule == BandwidthRule.SJ ? 5 : 60));
  }

  @Test
  void cvDoesNotCollapseOnRoundedOrRepeatedRows() throws Unfittable {
    SplittableRandom random = new SplittableRandom(3);
    assertThat(bandwidth(BandwidthRule.CV, rows(5000, i -> Math.rint(4 * random.nextGaussian()))))
        .isBetween(0.5, 1.5);
    double[] distinct = rows(500, i -> random.nextGaussian());
    assertThat(bandwidth(BandwidthRule.CV, rows(1500, i -> distinct[i % 500]))).isBetween(0.1, 0.6);
  }

  @Test
  void sjPassesOverAFillValue() throws Unfittable {
    double[] rows = new SplittableRandom(5).doubles(1000).toArray();
    rows[0] = 50;
    double expected = bandwidth(BandwidthRule.SJ, rows);
    rows[0] = 9.97e36;
    assertThat(bandwidth(BandwidthRule.SJ, rows)).isCloseTo(expected, withinPercentage(1e-3));
  }

  @Test
  void sjJoinsRoundedValues() throws Unfittable {
    SplittableRandom random = new SplittableRandom(6);
    // The best bandwidth for these ages, had they not been rounded, is 1.06.
    assertThat(
            bandwidth(
                BandwidthRule.SJ, rows(100_000, i -> Math.rint(40 + 10 * random.nextGaussian()))))
        .isBetween(0.9, 1.2);
    assertThat(bandwidth(BandwidthRule.SJ, rows(10_000, i -> random.nextInt(1, 6))))
        .isBetween(0.55, 1.0);
    assertThat(
            bandwidth(
                BandwidthRule.SJ,
                rows(
                    10_000,
                    i ->
                        i % 16 == 0
                            ? random.nextInt(300)
                            : 5 * Math.rint(30 + 6 * random.nextGaussian()))))
        .isBetween(2.5, 7.0);
  }

  @ParameterizedTest
  @CsvSource({"SJ, 20000, 0", "SJ, 20000, -999", "CV, 20000, 0", "CV, 100000, 0", "CV, 100000, 1"})
  void aStackOfZerosLeavesTheBandwidthOfTheRest(BandwidthRule rule, int count, double stack)
      throws Unfittable {
    SplittableRandom random = new SplittableRandom(7);
    double[] rest = rows(count, i -> 3 + random.nextGaussian());
    assertThat(bandwidth(rule, rows(count * 14 / 10, i -> i <= count ? rest[i - 1] : stack)))
        .isCloseTo(bandwidth(rule, rest), withinPercentage(35));
  }

  @Test
  void cvSeesRoundingThroughTheNoiseOfArithmetic() throws Unfittable {
    SplittableRandom random = new SplittableRandom(8);
    double[] tenths = rows(5000, i -> Math.rint(30 * random.nextGaussian()) / 10);
    double expected = bandwidth(BandwidthRule.CV, tenths);
    assertThat(bandwidth(BandwidthRule.CV, rows(5000, i -> tenths[i - 1] + i % 50 - i % 50)))
        .isCloseTo(expected, withinPercentage(1));
    assertThat(
            bandwidth(
                BandwidthRule.CV,
                rows(5000, i -> i % 2 == 0 ? tenths[i - 1] : (float) tenths[i - 1])))
        .isCloseTo(expected, withinPercentage(1));
  }

  @Test
  void cvStopsShortOfAFlatKernel() throws Unfittable {
    DensityOptions torus =
        options(
            BandwidthRule.CV,
            false,
            new Space(Collections.nCopies(2, new Axis(0, 1, true)), false));
    Density flat =
        GeometryTest.fit(torus, 2, new SplittableRandom(9).doubles(2000).toArray(), null);
    assertThat(flat.fit().geometry().bandwidths()[0]).isBetween(0.08, 0.2501);
  }

  @ParameterizedTest
  @EnumSource(names = {"SJ", "CV"})
  void refusesAColumnThatIsMostlyOneValue(BandwidthRule rule) {
    double[] costs = rows(1000, i -> i % 20 == 0 ? Math.exp(i / 80.0) : 0);
    assertThat(catchThrowableOfType(Unfittable.class, () -> bandwidth(rule, costs)).fault().kind())
        .isEqualTo(Kind.MOSTLY_ONE_VALUE);
  }

  @ParameterizedTest
  @EnumSource(BandwidthRule.class)
  void aRuleOnAClockDoesNotCareWhereMidnightIs(BandwidthRule rule) throws Unfittable {
    SplittableRandom random = new SplittableRandom(4);
    double[] offsets = rows(300, i -> random.nextGaussian());
    DensityOptions clock = options(rule, false, new Space(List.of(new Axis(0, 24, true)), false));
    Density aboutMidnight =
        GeometryTest.fit(clock, 1, rows(300, i -> (offsets[i - 1] + 24) % 24), null);
    assertThat(aboutMidnight.fit().geometry().bandwidths()[0])
        .isCloseTo(bandwidth(rule, offsets), withinPercentage(0.5));
  }
}
