package io.sparkpwl.internal.density.tiles;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.KernelSum;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.WatchedBackend;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The tiles on dense samples, where nodes are summed whole and many tiles are skipped. */
class TileScanTest {
  /** A northing on a map, in metres. */
  private static final double ORIGIN = 4e6;

  private static final double[] UNITS = {50, 70, 0.3, 1, 2};

  /** Samples at the given offsets from the origin, in units. */
  private static final class Problem {
    final int d;
    final SumSpec spec;
    final double[] rows;
    final double[] weights;
    final KernelSum sum;
    final DirectDensity exact;

    Problem(DensityKernel kernel, int d, double tolerance, double[] offsets, double decades) {
      this.d = d;
      spec = new SumSpec(kernel, Arrays.copyOf(UNITS, d), tolerance);
      rows = at(offsets);
      weights =
          new SplittableRandom(0)
              .doubles(rows.length / d)
              .map(u -> Math.pow(10, decades * u))
              .toArray();
      sum = new KernelSum(spec, new Samples(rows.clone(), weights.clone()).arrange(spec), 0);
      exact = new DirectDensity(kernel, spec.units(), rows, weights);
    }

    double[] at(double[] offsets) {
      double[] points = new double[offsets.length];
      Arrays.setAll(points, i -> ORIGIN + offsets[i] * UNITS[i % d]);
      return points;
    }

    void check(double[] offsets, Backend backend) {
      double[] queries = at(offsets);
      Sums sums = sum.sumAll(Queries.of(d, queries), false, backend);
      for (int q = 0; q < queries.length / d; q++) {
        check(exact, Arrays.stream(weights).sum(), queries, q, sums);
      }
    }

    void checkLeavingOut(int count) {
      double[] queries = Arrays.copyOf(rows, count * d);
      Sums sums =
          sum.sumAll(
              new Queries(d, queries, Arrays.copyOf(weights, count)), false, CpuBackends.best());
      for (int q = 0; q < count; q++) {
        double[] others = weights.clone();
        others[q] = 0;
        check(exact.without(q), Arrays.stream(others).sum(), queries, q, sums);
      }
    }

    /** A split density needs 4% of the tolerance. */
    private void check(DirectDensity oracle, double weight, double[] queries, int q, Sums sums) {
      oracle.checkDepth(queries, q, Math.log(weight) - sums.logSum(q), 0.96 * spec.tolerance());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TOPHAT", "EPANECHNIKOV", "QUARTIC", "LINEAR"})
  void isRightUpToAndBeyondASharpEdgeOfDenseSamples(DensityKernel kernel) {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 8; trial++) {
      int d = 2 + trial % 2;
      double[] offsets = random.doubles(6000L * d, -1.2, 0).toArray();
      if (trial >= 6) {
        Arrays.setAll(offsets, i -> Math.rint(offsets[i] * 50) / 50);
      }
      offsets[0] = 1e7;
      double tolerance = trial / 2 % 2 == 0 ? 1e-9 : 1e-4;
      Problem problem = new Problem(kernel, d, tolerance, offsets, trial / 4 == 0 ? 0 : 30);
      double[] queries = new double[50 * d];
      // Ever closer to where the last sample leaves the reach, and then past it.
      Arrays.setAll(queries, i -> i % d > 0 ? -0.6 : 1.0001 - 2 * Math.pow(0.8, (double) i / d));
      problem.check(queries, trial == 2 ? CpuBackends.scalar() : CpuBackends.best());
      problem.checkLeavingOut(10);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TOPHAT", "EPANECHNIKOV", "QUARTIC"})
  void opensOnlyTheRim(DensityKernel kernel) {
    int count = 100_000;
    double[] offsets = new SplittableRandom(2).doubles(2L * count, -1.1, 1.1).toArray();
    WatchedBackend counting = new WatchedBackend();
    new Problem(kernel, 2, 1e-4, offsets, 0).check(new double[2 * 8], counting);
    // The disc holds 65% of the samples.
    assertThat(counting.pairs() / 8).isBetween(1L, count / 8L);
  }

  /** A light sample at the query sets its scale, and a shell of heavy ones is just in reach. */
  @ParameterizedTest
  @CsvSource({"GAUSSIAN, 5, 5.2", "GAUSSIAN, 3, 5.6", "EXPONENTIAL, 2, 16", "CAUCHY, 2, 3000"})
  void theTilesThatItSkipsStayWithinTheToleranceTogether(DensityKernel kernel, int d, double far) {
    SplittableRandom random = new SplittableRandom(3);
    for (double distance = 0.9 * far; distance < 1.3 * far; distance *= 1.03) {
      double[] offsets = random.doubles(20_000L * d, 0, 1e-3).toArray();
      for (int at = 64 * d; at < offsets.length; at += d) {
        offsets[at] += distance;
      }
      Arrays.fill(offsets, d, 64 * d, -1e5);
      new Problem(kernel, d, 1e-4, offsets, 0).check(new double[d], CpuBackends.best());
    }
  }

  /** The skipped tiles are long, but their weight is all on the near face, on either side. */
  @ParameterizedTest
  @CsvSource({"0, 1", "0, -1", "2, 1", "2, -1"})
  void aDistantTileCountsInFullIfItsWeightIsInFront(int axis, int side) {
    int d = 3;
    for (double distance = 4.4; distance < 7; distance += 0.15) {
      // 63 samples in front and one behind, so that the order alone makes the tiles.
      double[] rows = new double[300 * 64 * d];
      for (int sample = 64; sample < 300 * 64; sample++) {
        rows[sample * d + axis] = side * (sample % 64 == 0 ? distance + 30 : distance);
      }
      double[] weights = new double[300 * 64];
      Arrays.setAll(weights, sample -> sample < 64 ? 1.0 / 64 : 1);
      SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, new double[] {1, 1, 1}, 1e-4);
      Sums sums =
          new KernelSum(spec, new Samples(rows, weights), 0)
              .sumAll(Queries.of(d, new double[d]), false, CpuBackends.best());
      double exact = 1 + 299 * 63 * Math.exp(-distance * distance / 2);
      assertThat(Math.exp(sums.logSum(0)) / exact).isBetween(1 - 0.96e-4, 1 + 0.96e-4);
    }
  }

  /** Many close queries make small blocks, for which most nodes are settled at once. */
  @ParameterizedTest
  @EnumSource(names = {"TOPHAT", "EPANECHNIKOV", "QUARTIC", "LINEAR"})
  void isRightForBlocksThatAreSmallerThanTheTiles(DensityKernel kernel) {
    SplittableRandom random = new SplittableRandom(5);
    for (int d = 2; d <= 3; d++) {
      Problem problem =
          new Problem(kernel, d, 1e-4, random.doubles(5000L * d, -1.2, 1.2).toArray(), 3);
      problem.check(random.doubles(70L * d, 0.3, 0.35).toArray(), CpuBackends.best());
      // All the samples of a tight cluster are in the core of each, which omits one of them.
      new Problem(kernel, d, 1e-4, random.doubles(300L * d, 0, 0.1).toArray(), 12)
          .checkLeavingOut(100);
    }
  }

  @Test
  void skipsMostPairsInFiveDimensions() {
    int count = 20_000;
    SplittableRandom random = new SplittableRandom(4);
    double[] offsets = new double[5 * count];
    Arrays.setAll(offsets, i -> 5 * random.nextGaussian());
    WatchedBackend counting = new WatchedBackend();
    new Problem(DensityKernel.GAUSSIAN, 5, 1e-4, offsets, 0)
        .check(Arrays.copyOf(offsets, 5 * 64), counting);
    assertThat(counting.pairs() / 64).isBetween(1L, count / 3L);
  }

  @Test
  void canBeCancelledWhileItSumsWholeNodes() {
    SumSpec spec = new SumSpec(DensityKernel.QUARTIC, new double[] {1, 1}, 1e-4);
    Samples samples = new Samples(new double[2], new double[] {1});
    TiledTree tiled = new TiledTree(new SampleTree(spec, samples));
    Backend cancelled = new WatchedBackend().cancel();
    assertThatThrownBy(
            () ->
                TileScan.meanProfiles(
                    tiled,
                    new double[2],
                    new int[] {-1},
                    new double[1],
                    cancelled,
                    cancelled::throwIfCancelled))
        .isInstanceOf(CancellationException.class);
  }
}
