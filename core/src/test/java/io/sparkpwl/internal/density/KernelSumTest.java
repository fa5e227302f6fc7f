package io.sparkpwl.internal.density;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.WatchedBackend;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every algorithm against the direct sum, on data chosen to be awkward. */
class KernelSumTest {
  private static final int CHECKS = 40;

  /** Coordinates in bandwidths. */
  enum Shape {
    NORMAL,
    HARD_EDGE,
    HEAVY_TAILS,
    ROUNDED,
    MOSTLY_ZERO,
    TWO_SPIKES;

    double draw(SplittableRandom random, double spread) {
      return spread
          * switch (this) {
            case NORMAL -> random.nextGaussian();
            case HARD_EDGE -> random.nextDouble(-1, 1);
            case HEAVY_TAILS -> Math.tan(random.nextDouble(Math.PI));
            case ROUNDED -> Math.rint(random.nextGaussian() * 10) / 10;
            case MOSTLY_ZERO -> random.nextInt(50) == 0 ? Math.exp(3 * random.nextGaussian()) : 0;
            case TWO_SPIKES -> random.nextInt(2) * 3 + 1e-3 * random.nextGaussian();
          };
    }
  }

  /** Random rows, the sum made from them, and the oracle. */
  private static final class Problem {
    final SplittableRandom random;
    final SumSpec spec;
    final int d;
    final double[] rows;
    final double[] weights;
    final double total;
    final KernelSum sum;
    final DirectDensity exact;

    Problem(long seed, DensityKernel kernel, int d, int count, double tolerance, boolean binned) {
      this.d = d;
      random = new SplittableRandom(seed);
      Shape shape = List.of(Shape.values()).get(random.nextInt(Shape.values().length));
      double scale = pick(1, 1, 0.3, 2000, 1e-6);
      double offset = scale * pick(0, 0, 1.5e9);
      double spread = pick(0.3, 1, 3, 10) / (kernel.isCompact() ? Math.sqrt(d) : 1);
      double weightSpread = pick(0, 0, 1, 30);
      double[] h = random.doubles(d, 0, 1).map(u -> u < 0.5 ? scale : 2 * u * scale).toArray();
      spec = new SumSpec(kernel, h, tolerance);
      rows = new double[count * d];
      Arrays.setAll(rows, i -> offset + scale * shape.draw(random, spread));
      weights = new double[count];
      Arrays.setAll(weights, i -> Math.exp(weightSpread * random.nextGaussian()));
      total = Arrays.stream(weights).sum();
      sum = sumOf(spec, rows, weights, binned);
      exact = new DirectDensity(kernel, h, rows, weights);
    }

    double pick(double... choices) {
      return choices[random.nextInt(choices.length)];
    }

    /** Rows moved by nothing, by exactly a bandwidth, or by up to a great many. */
    double[] queries(int count) {
      double[] queries = new double[count * d];
      for (int q = 0; q < count; q++) {
        int row = random.nextInt(weights.length);
        double reach = q % 8 > 0 ? pick(0, 0.1, 1, 1, 2) : pick(3, 5, 8, 20, 1e3, 1e9);
        for (int k = 0; k < d; k++) {
          double step =
              q % 5 == 0 ? (k == 0 ? 1 : 0) : reach * random.nextGaussian() / Math.sqrt(d);
          queries[q * d + k] = rows[row * d + k] + step * spec.units()[k];
        }
      }
      return queries;
    }

    void checkQueries(int count) {
      double[] queries = queries(count);
      Sums sums = sum.sumAll(Queries.of(d, queries), d == 1, CpuBackends.best());
      for (int q = 0; q < Math.min(count, CHECKS); q++) {
        check(exact, total, queries, q, sums);
        sum.sumOne(Arrays.copyOfRange(queries, q * d, q * d + d), 0, d == 1, sums, q);
        if (q % 4 == 0) {
          check(exact, total, queries, q, sums);
        }
      }
    }

    void checkLeavingOut() {
      int count = Math.min(weights.length, 500);
      Sums sums =
          sum.sumAll(
              new Queries(d, Arrays.copyOf(rows, count * d), Arrays.copyOf(weights, count)),
              d == 1,
              CpuBackends.best());
      for (int row = 0; row < Math.min(count, CHECKS); row++) {
        assertThat(sums.leftOut(row)).isEqualTo(weights[row]);
        double[] others = weights.clone();
        others[row] = 0;
        check(exact.without(row), Arrays.stream(others).sum(), rows, row, sums);
      }
    }

    void check(DirectDensity oracle, double weight, double[] queries, int q, Sums sums) {
      oracle.checkDepth(queries, q, Math.log(weight) - sums.logSum(q), spec.tolerance());
      if (d == 1 && q % 4 == 0) {
        assertThat(sums.below(q) / weight)
            .isCloseTo(oracle.cdf(queries[q]), within(spec.tolerance()));
      }
    }
  }

  private static KernelSum sumOf(SumSpec spec, double[] rows, double[] weights, boolean bin) {
    return new KernelSum(spec, samplesOf(spec, rows, weights, bin), Long.MAX_VALUE);
  }

  private static Samples samplesOf(SumSpec spec, double[] rows, double[] weights, boolean bin) {
    SampleBuffer buffer = bin ? SampleBuffer.binned(spec) : new SampleBuffer(spec.dimensions());
    for (int row = 0; row < weights.length; row++) {
      buffer.add(rows, row * spec.dimensions(), weights[row]);
    }
    return buffer.toSamples().arrange(spec);
  }

  private static double tolerance(long seed) {
    return new double[] {1e-4, 1e-4, 0.1, 1e-2, 1e-6, 1e-9}[Math.floorMod(seed, 6)];
  }

  @Slow
  @Property(tries = 250, seed = "1", shrinking = ShrinkingMode.OFF)
  void keepsThePromiseOnALine(@ForAll long seed, @ForAll DensityKernel kernel) {
    int count = new int[] {2, 17, 300, 4000}[Math.floorMod(seed / 7, 4)];
    Problem problem = new Problem(seed, kernel, 1, count, tolerance(seed), false);
    problem.checkQueries(CHECKS);
    problem.checkLeavingOut();
  }

  @Slow
  @Property(tries = 250, seed = "2", shrinking = ShrinkingMode.OFF)
  void keepsThePromiseInSeveralDimensions(@ForAll long seed, @ForAll DensityKernel kernel) {
    int d = new int[] {2, 2, 3, 5, 16}[Math.floorMod(seed / 11, 5)];
    int count = new int[] {2, 65, 1500}[Math.floorMod(seed / 7, 3)];
    Problem problem = new Problem(seed, kernel, d, count, tolerance(seed), false);
    problem.checkQueries(300);
    problem.checkLeavingOut();
  }

  @Slow
  @Property(tries = 40, seed = "3", shrinking = ShrinkingMode.OFF)
  void keepsThePromiseThroughBins(@ForAll long seed, @ForAll boolean cauchy) {
    DensityKernel kernel = cauchy ? DensityKernel.CAUCHY : DensityKernel.GAUSSIAN;
    new Problem(seed, kernel, 1, 20_000, tolerance(seed), true).checkQueries(CHECKS);
  }

  @Slow
  @Property(tries = 36, seed = "4", shrinking = ShrinkingMode.OFF)
  void keepsThePromiseThroughTheGrid(@ForAll long seed) {
    int d = 2 + Math.floorMod(seed / 11, 2);
    Problem problem = new Problem(seed, DensityKernel.GAUSSIAN, d, 20_000, tolerance(seed), false);
    problem.checkQueries(CHECKS);
    problem.checkLeavingOut();
  }

  /** Clusters far apart, each of which may lie across the corner of a page, and one outlier. */
  @Slow
  @ParameterizedTest
  @CsvSource({"2, 20000, 1e-9", "3, 30000, 1e-4", "3, 150000, 1e-9", "4, 200000, 1e-4"})
  void theGridAnswersTheBulkOfClusteredRows(int d, int count, double tolerance) {
    SplittableRandom random = new SplittableRandom(6);
    double[] rows = new double[count * d];
    Arrays.setAll(
        rows,
        i -> 4e6 + 500 * (i / d % 2) + random.nextGaussian() / Math.sqrt(random.nextDouble()));
    rows[0] += 1e7;
    SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, ones(d), tolerance);
    WatchedBackend counting = new WatchedBackend();
    int scored = 1000;
    Sums sums =
        sumOf(spec, rows, ones(count), false)
            .sumAll(new Queries(d, Arrays.copyOf(rows, scored * d), ones(scored)), false, counting);
    // By tiles alone, a row would meet most of its cluster.
    assertThat(counting.pairs()).isLessThan((long) scored * count / 10);
    DirectDensity exact = new DirectDensity(spec.kernel(), spec.units(), rows);
    for (int row = 0; row < CHECKS; row++) {
      exact.without(row).checkDepth(rows, row, Math.log(count - 1) - sums.logSum(row), tolerance);
    }
  }

  /** Binning is at its worst for a spike midway between two nodes, seen from far away. */
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 1e-4, 1e-7})
  void binsASpikeWithinTheToleranceAtEveryDistance(double tolerance) {
    SplittableRandom random = new SplittableRandom(5);
    for (int trial = 0; trial < 20; trial++) {
      SumSpec spec =
          new SumSpec(DensityKernel.GAUSSIAN, new double[] {1 + trial / 20.0}, tolerance);
      double[] rows = new double[2000];
      Arrays.fill(rows, random.nextDouble());
      KernelSum sum = sumOf(spec, rows, ones(rows.length), true);
      DirectDensity exact =
          new DirectDensity(DensityKernel.GAUSSIAN, spec.units(), new double[] {rows[0]});
      Sums sums = Sums.empty(1);
      for (double distance = 0.01; distance < 1e7; distance *= distance < 20 ? 1.02 : 1.5) {
        double[] query = {rows[0] + distance};
        sum.sumOne(query, 0, false, sums, 0);
        exact.checkDepth(query, 0, Math.log(rows.length) - sums.logSum(0), tolerance);
      }
    }
  }

  @Test
  void binsOnlyTheBulkSoThatOutliersCostNothing() {
    SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, new double[] {1}, 1e-4);
    double[] rows = new SplittableRandom(1).doubles(200_000, 0, 4).toArray();
    Arrays.setAll(rows, i -> i < 100 ? i * 1e13 : rows[i]);
    assertThat(samplesOf(spec, rows, ones(rows.length), true).size()).isLessThan(5000);
  }

  @ParameterizedTest
  @EnumSource(names = {"GAUSSIAN", "TOPHAT", "EPANECHNIKOV"})
  void skipsMostTilesWhenTheKernelIsNarrow(DensityKernel kernel) {
    int count = 20_000;
    SumSpec spec = new SumSpec(kernel, new double[] {0.02, 0.02, 0.02}, 1e-4);
    double[] rows = new SplittableRandom(1).doubles(3L * count, 0, 0.5).toArray();
    WatchedBackend counting = new WatchedBackend();
    sumOf(spec, rows, ones(count), false)
        .sumAll(Queries.of(spec.dimensions(), rows), false, counting);
    assertThat(counting.pairs()).isBetween(1L, (long) count * count / 4);
  }

  @ParameterizedTest
  @EnumSource(names = {"GAUSSIAN", "EXPONENTIAL", "CAUCHY"})
  void staysFiniteWhereverADoubleCan(DensityKernel kernel) {
    // Queries at (1.5e308, 0) and a sample at (-1.5e308, 0): 3e308 / h bandwidths apart.
    double h =
        kernel == DensityKernel.GAUSSIAN
            ? 3e208
            : kernel == DensityKernel.EXPONENTIAL ? 3e8 : 3e-92;
    double expected =
        kernel == DensityKernel.GAUSSIAN
            ? -0.5e200
            : kernel == DensityKernel.EXPONENTIAL ? -1e300 : -800 * Math.log(10);
    for (int d = 1; d <= 2; d++) {
      double[] bandwidths = Arrays.copyOf(new double[] {h, h}, d);
      double[] row = Arrays.copyOf(new double[] {-1.5e308}, d);
      double[] queries = new double[8 * d];
      for (int q = 0; q < 8; q++) {
        queries[q * d] = 1.5e308;
      }
      Sums sums =
          sumOf(new SumSpec(kernel, bandwidths, 1e-4), row, ones(1), false)
              .sumAll(Queries.of(queries.length / 8, queries), false, CpuBackends.best());
      assertThat(sums.logSum(0) / expected).isCloseTo(1, within(1e-12));
    }
  }

  @Test
  void leavesALightRowWhenItsHeavyTwinIsLeftOut() {
    SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, new double[] {1}, 1e-4);
    Sums sums = Sums.empty(1);
    sumOf(spec, new double[] {2, 2, 2}, new double[] {1, 1e30, 2}, false)
        .sumOne(new double[] {2}, 1e30, false, sums, 0);
    assertThat(sums.logSum(0)).isCloseTo(Math.log(3), within(1e-12));
  }

  private static double[] ones(int count) {
    double[] ones = new double[count];
    Arrays.fill(ones, 1);
    return ones;
  }

  @Test
  void aCauchySumStaysRightWhereItsDerivativesUnderflow() {
    double[] rows = {1e90, 5e92, 1e93};
    Sums sums =
        sumOf(new SumSpec(DensityKernel.CAUCHY, new double[] {1}, 1e-4), rows, ones(3), false)
            .sumAll(Queries.of(1, 0), false, CpuBackends.best());
    double profiles = 1 / 1e180 + 1 / 25e184 + 1 / 1e186;
    assertThat(sums.logSum(0)).isCloseTo(Math.log(profiles), within(1e-4 * 414));
  }
}
