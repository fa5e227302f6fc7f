package io.sparkpwl.internal.density.split;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.Scorer;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.testing.DirectDensity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class SplitDensityTest {
  /** Rows cut into parts of about 50, with a note of the parts that were fetched. */
  private static final class Split {
    final int d;
    final DensityFit fit;
    final CellTree cells;
    final List<Density> parts = new ArrayList<>();
    final List<Integer> fetched = new ArrayList<>();
    final SplitDensity density;

    Split(DensityKernel kernel, double[] h, double tolerance, double[] rows, double[] weights)
        throws Unfittable {
      d = h.length;
      RowTally tally = new RowTally(d);
      PointIndex distinct = new PointIndex(d);
      for (int row = 0; row < weights.length; row++) {
        tally.add(point(rows, row), weights[row]);
        distinct.add(rows, row * d);
      }
      List<Double> bandwidth = Arrays.stream(h).boxed().toList();
      fit =
          new DensityOptions(kernel, bandwidth, BandwidthRule.SCOTT, false, tolerance, true)
              .fit(tally);
      double[] ones = new double[distinct.size()];
      Arrays.fill(ones, 1);
      Samples guides = new Samples(Arrays.copyOf(distinct.points(), ones.length * d), ones);
      cells = CellTree.cut(fit.spec(), guides, 50);
      List<SampleBuffer> buffers = Stream.generate(fit::newBuffer).limit(cells.cells()).toList();
      for (int row = 0; row < weights.length; row++) {
        buffers.get(cells.cellOf(point(rows, row))).add(rows, row * d, weights[row]);
      }
      buffers.forEach(buffer -> parts.add(Density.of(fit, buffer.toSamples())));
      List<Box> boxes = parts.stream().map(part -> Box.around(part.samples(), d)).toList();
      density = new SplitDensity(fit, cells, boxes, null);
    }

    double[] point(double[] rows, int row) {
      return Arrays.copyOfRange(rows, row * d, row * d + d);
    }

    Sums sum(double[] points, double... own) {
      Scorer scorer =
          density.scorer(
              cell -> {
                fetched.add(cell);
                return parts.get(cell);
              });
      return scorer.sum(new Queries(d, points, own), d == 1, CpuBackends.best());
    }

    /** Scores the points as one batch. */
    void check(double[] points, double[] own, IntFunction<DirectDensity> exact) {
      Sums sums = sum(points, own);
      double tolerance = fit.spec().tolerance();
      for (int q = 0; q < own.length; q++) {
        double[] point = point(points, q);
        assertThat(sums.leftOut(q)).isEqualTo(own[q]);
        exact.apply(q).check(point, 0, fit.logDensity(sums, q), tolerance);
        if (d == 1) {
          assertThat(fit.cdf(sums, q)).isCloseTo(exact.apply(q).cdf(point[0]), within(tolerance));
        }
      }
    }
  }

  @Property(tries = 120, seed = "1", shrinking = ShrinkingMode.OFF)
  void keepsThePromiseForQueriesOfManyCells(@ForAll long seed, @ForAll DensityKernel kernel)
      throws Unfittable {
    SplittableRandom random = new SplittableRandom(seed);
    int d = random.nextInt(1, 4);
    boolean rounded = random.nextBoolean();
    double[] rows =
        random
            .doubles(1000L * d, 0, Math.PI)
            .map(angle -> rounded ? Math.rint(3 * Math.tan(angle)) : Math.tan(angle))
            .toArray();
    rows[0] = 1e7;
    double decades = random.nextInt(2) * 12;
    double[] weights = random.doubles(1000).map(u -> Math.pow(10, decades * u)).toArray();
    double[] h = random.doubles(d, 0.1, 3).toArray();
    Split split = new Split(kernel, h, random.nextBoolean() ? 1e-4 : 1e-9, rows, weights);
    DirectDensity exact = new DirectDensity(kernel, h, rows, weights);
    double[] points = Arrays.copyOf(rows, 12 * d);
    split.check(points, Arrays.copyOf(weights, 12), exact::without);
    for (int row = 0; row < 12; row++) {
      points[row * d + random.nextInt(d)] += Math.pow(10, row - 3) * random.nextGaussian();
    }
    split.check(points, new double[12], query -> exact);
  }

  @Test
  void queriesOfManyCellsShareTheirFetches() throws Unfittable {
    double[] rows = new SplittableRandom(1).doubles(2 * 3000).toArray();
    double[] weights = new double[3000];
    Arrays.fill(weights, 1);
    Split split = new Split(DensityKernel.GAUSSIAN, new double[] {1, 1}, 1e-4, rows, weights);
    assertThat(split.parts).hasSize(64);
    split.sum(Arrays.copyOf(rows, 2 * 500), new double[500]);
    // Every query needs every part: once from its own cell, and once from each of six levels.
    assertThat(split.fetched).hasSizeBetween(64, 64 * 7);
  }

  @Test
  void aQueryFetchesOnlyThePartsAroundIt() throws Unfittable {
    double[] rows = new SplittableRandom(1).doubles(2 * 20_000, 0, 400).toArray();
    rows[0] = -1e9;
    double[] weights = new double[20_000];
    Arrays.fill(weights, 1);
    Split split = new Split(DensityKernel.GAUSSIAN, new double[] {1, 1}, 1e-4, rows, weights);
    assertThat(split.parts).allMatch(part -> part.samples().size() <= 50).hasSizeBetween(400, 800);
    for (double[] point : new double[][] {{200, 200}, {3, 399}, {1e6, 100}}) {
      split.fetched.clear();
      split.sum(point, 0);
      assertThat(split.fetched).hasSizeBetween(1, point[0] > 400 ? 40 : 6);
    }
  }
}
