package io.sparkpwl.internal.density.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.WatchedBackend;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The grid alone, whose own bound decides what it answers: it must never answer wrongly. */
class GaussianGridTest {
  private static final double[] UNITS = {0.1, 0.13, 7, 1e-5};
  private static final Backend CPU = CpuBackends.best();

  /** Samples about an origin, and a layout that takes every page near it for a crowded one. */
  private static final class Problem {
    final int d;
    final SumSpec spec;
    final double origin;
    final Samples samples;
    final double total;
    final GridLayout layout;
    final DirectDensity exact;

    /** {@code offsets} are in units. */
    Problem(int d, double tolerance, double origin, double[] offsets, IntToDoubleFunction weight) {
      this.d = d;
      this.origin = origin;
      spec = new SumSpec(DensityKernel.GAUSSIAN, Arrays.copyOf(UNITS, d), tolerance);
      double[] weights = new double[offsets.length / d];
      Arrays.setAll(weights, weight);
      total = Arrays.stream(weights).sum();
      samples = new Samples(at(offsets), weights);
      exact = new DirectDensity(spec.kernel(), spec.units(), samples.coordinates(), weights);
      int crowd = 400_000;
      double[] everywhere = at(new SplittableRandom(0).doubles((long) crowd * d, -9, 9).toArray());
      PageCounts counts = PageCounts.of(spec, new Samples(everywhere, new double[crowd]));
      layout = GridLayout.choose(spec, counts, Integer.MAX_VALUE, Long.MAX_VALUE);
    }

    double[] at(double... offsets) {
      double[] points = new double[offsets.length];
      Arrays.setAll(points, i -> (origin + offsets[i]) * UNITS[i % d]);
      return points;
    }

    GaussianGrid grid(Backend backend) {
      return new GaussianGrid(new GridSums(layout, samples, total, backend));
    }

    /** Checks each answer, and returns them all. */
    double[] check(GaussianGrid grid, double[] offsets, Backend backend) {
      double[] queries = at(offsets);
      double[] logSums = grid.logSums(queries, new double[queries.length / d], q -> 0, backend);
      for (int q = 0; q < logSums.length; q++) {
        if (!Double.isNaN(logSums[q])) {
          // A split density needs 4% of the tolerance.
          exact.checkDepth(queries, q, Math.log(total) - logSums[q], 0.96 * spec.tolerance());
        }
      }
      return logSums;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2, 0.1, 0, 2.5",
    "2, 1e-4, 4e7, 4",
    "2, 1e-9, -1e10, 3",
    "3, 0.1, 0, 1",
    "3, 1e-4, 4e7, 1.5",
    "3, 1e-6, 0, 1.5",
    "3, 1e-9, 3, 1.5",
    "4, 1e-4, -4e7, 1"
  })
  void answersUpToASharpEdgeAndNothingWrongBeyond(
      int d, double tolerance, double origin, double answeredTo) {
    double[] offsets = new SplittableRandom(1).doubles(1500L * d, -4, 0).toArray();
    offsets[0] = 1e7;
    Problem problem = new Problem(d, tolerance, origin, offsets, i -> 1);
    double[] queries = new double[200 * d];
    Arrays.setAll(queries, i -> i % d == 0 ? -3 + 0.06 * i / d : -2 + 0.001 * i / d);
    for (Backend backend : new Backend[] {CPU, CpuBackends.scalar()}) {
      double[] logSums = problem.check(problem.grid(backend), queries, backend);
      assertThat(Arrays.copyOf(logSums, (int) ((3 + answeredTo) / 0.06)))
          .doesNotContain(Double.NaN);
      assertThat(logSums[199]).isNaN();
    }
  }

  /** Nothing averages out for a lone sample, and a heavy one that is far off is lost the most. */
  @Slow
  @ParameterizedTest
  @CsvSource({"2, 0.1", "2, 1e-4", "2, 1e-9", "3, 0.1", "3, 1e-2", "3, 1e-4", "3, 1e-9", "4, 1e-4"})
  void isRightBesideLoneSamplesWithWeightsOverManyDecades(int d, double tolerance) {
    SplittableRandom random = new SplittableRandom(2);
    int answered = 0;
    for (int decades = 0; decades <= 16; decades += 2) {
      double[] offsets = random.doubles(2L * d, -3, 3).toArray();
      double heavy = Math.pow(10, decades);
      Problem problem = new Problem(d, tolerance, 0, offsets, i -> i == 0 ? 1 : heavy);
      double[] queries = new double[600 * d];
      Arrays.setAll(queries, i -> offsets[i % (2 * d)] + 2 * random.nextGaussian());
      double[] logSums = problem.check(problem.grid(CPU), queries, CPU);
      answered += (int) Arrays.stream(logSums).filter(Double::isFinite).count();
    }
    assertThat(answered).isBetween(500, 9 * 600 - 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void leavesARowOutUnlessItIsMostOfItsSum(int d) {
    SplittableRandom random = new SplittableRandom(3);
    double[] offsets = random.doubles(300L * d, -4, 4).toArray();
    Problem problem =
        new Problem(d, 1e-4, 0, offsets, i -> i == 0 ? 1e6 : Math.pow(10, 4 * random.nextDouble()));
    double[] rows = problem.samples.coordinates();
    double[] weights = problem.samples.weights();
    double[] logSums = problem.grid(CPU).logSums(rows, weights, q -> 0, CPU);
    for (int row = 0; row < weights.length; row++) {
      double others =
          Math.log(problem.total - weights[row]) - problem.exact.without(row).depth(rows, row);
      if (!Double.isNaN(logSums[row]) || (d == 2 && others > Math.log(10 * weights[row]))) {
        assertThat(logSums[row]).isCloseTo(others, within(0.96e-4));
      }
    }
    assertThat(logSums[0]).isNaN();
  }

  @Test
  void theSumsOfPartsAddUpAndOneQueryIsAnsweredAsInABatch() {
    double[] offsets = new SplittableRandom(4).doubles(3 * 4000, -12, 12).toArray();
    Problem problem = new Problem(3, 1e-4, 0, offsets, i -> 1 + i % 7);
    double[] rows = problem.samples.coordinates();
    double[] weights = problem.samples.weights();
    GridSums[] parts = new GridSums[2];
    Arrays.setAll(
        parts,
        i ->
            new GridSums(
                problem.layout,
                new Samples(
                    Arrays.copyOfRange(rows, 6000 * i, 6000 * (i + 1)),
                    Arrays.copyOfRange(weights, 2000 * i, 2000 * (i + 1))),
                problem.total,
                CPU));
    GaussianGrid grid = new GaussianGrid(parts[0].merge(parts[1]));
    double[] queries = new SplittableRandom(5).doubles(3 * 100, -9, 9).toArray();
    double[] logSums = problem.check(grid, queries, CPU);
    assertThat(logSums).doesNotContain(Double.NaN);
    assertThat(problem.check(grid, Arrays.copyOf(queries, 3), CPU)).containsExactly(logSums[0]);
    assertThat(problem.check(grid, new double[] {1e300, 0, -1e7}, CPU)[0]).isNaN();
  }

  @Test
  void takesOnlyCrowdedPagesAndOnlyWithinItsBytes() {
    SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, new double[] {1, 1, 1}, 1e-4);
    int count = 100_000;
    double[] sparse = new SplittableRandom(6).doubles(3L * count, 0, 400).toArray();
    PageCounts none = PageCounts.of(spec, new Samples(sparse, new double[count]));
    assertThat(GridLayout.choose(spec, none, count, Long.MAX_VALUE).isEmpty()).isTrue();
    double[] dense = Arrays.stream(sparse).map(x -> x / 10).toArray();
    PageCounts many = PageCounts.of(spec, new Samples(dense, new double[count]));
    GridLayout small = GridLayout.choose(spec, many, count, 1 << 20);
    assertThat(small.nodePages.size() * small.volume(small.side) * Double.BYTES)
        .isBetween(1, 1 << 20);
  }

  @Test
  void spreadingAndGatheringCanBeCancelled() {
    Problem problem = new Problem(3, 1e-4, 0, new double[3], i -> 1);
    GaussianGrid grid = problem.grid(CPU);
    WatchedBackend cancelled = new WatchedBackend().cancel();
    assertThatThrownBy(() -> problem.grid(cancelled)).isInstanceOf(CancellationException.class);
    assertThatThrownBy(() -> grid.logSums(new double[3], new double[1], q -> 0, cancelled))
        .isInstanceOf(CancellationException.class);
  }
}
