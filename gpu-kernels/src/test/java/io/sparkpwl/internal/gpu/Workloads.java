package io.sparkpwl.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Small pieces of work that check their own results. */
final class Workloads {
  private Workloads() {}

  /** The line y = slope × x on [0, 1], in a texture. */
  static Lookup line(double slope) {
    return Lookup.of(Table.uniform(0, 1, new double[] {0, slope}).withAccuracy(1e-4 * slope, 0));
  }

  static void evaluateLine(Backend backend, double slope, int rows) {
    double[] x = new SplittableRandom(rows).doubles(rows).toArray();
    double[] out = new double[rows];
    backend.prepare(line(slope)).evaluate(x, out, rows);
    double worst = 0;
    for (int i = 0; i < rows; i++) {
      worst = Math.max(worst, Math.abs(out[i] - slope * x[i]));
    }
    assertThat(worst).isBetween(0.0, 1e-4 * slope);
  }

  /** Samples of equal weight, all at the origin of a line. */
  static Tiles heap(int samples) {
    double[] weights = new double[samples];
    Arrays.fill(weights, 1.0 / samples);
    return new Tiles(new double[samples], weights, new double[] {1});
  }

  static PairKernel gaussian(Backend backend, Tiles heap) {
    return backend.prepare(heap, DensityKernel.GAUSSIAN, 8e-5);
  }

  /** Sums blocks of one query each over all of a {@link #heap}, which gives the profile itself. */
  static void sumOverHeap(PairKernel gaussian, Tiles heap, int blocks) {
    double[] queries = new SplittableRandom(blocks).doubles(blocks, -4, 4).toArray();
    int[] omitted = new int[blocks];
    Arrays.fill(omitted, -1);
    PairBatch batch =
        new PairBatch(
            queries,
            omitted,
            IntStream.rangeClosed(0, blocks).toArray(),
            IntStream.rangeClosed(0, blocks).map(block -> block * heap.count()).toArray(),
            IntStream.range(0, blocks * heap.count()).map(i -> i % heap.count()).toArray(),
            IntStream.range(0, blocks * heap.count()).map(i -> 1).toArray());
    double[] sums = new double[blocks];
    gaussian.addSums(batch, sums);
    for (int q = 0; q < blocks; q++) {
      assertThat(sums[q]).isCloseTo(Math.exp(-queries[q] * queries[q] / 2), withinPercentage(8e-3));
    }
  }
}
