package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class BoxKernelTest {
  @Property(tries = 1000, seed = "1", shrinking = ShrinkingMode.OFF)
  void boundsEachQuerysSizesFromOutside(
      @ForAll long seed, @ForAll boolean product, @ForAll boolean scalar) {
    SplittableRandom random = new SplittableRandom(seed);
    int d = random.nextInt(2, 7);
    int count = random.nextInt(1, BLOCK_SIZE + 1);
    double[] units = random.doubles(d, 0.5, 2).toArray();
    double centre = random.nextInt(2) * 4e9;
    double[] queries = random.doubles((long) count * d, -3, 3).map(x -> centre + x).toArray();
    double outlier = new double[] {0, 0, 1e7, 1e25, -1e308}[random.nextInt(5)];
    queries[random.nextInt(queries.length)] += outlier;
    // Two boxes, of which the first holds the second.
    double[] lo = new double[2 * d];
    double[] hi = new double[2 * d];
    int near = random.nextInt(count);
    for (int k = 0; k < d; k++) {
      lo[d + k] = queries[near * d + k] + random.nextDouble(-2, 1);
      hi[d + k] = lo[d + k] + random.nextInt(3);
      lo[k] = lo[d + k] - random.nextInt(2) * 1e-7;
      hi[k] = hi[d + k] + random.nextInt(2) * 1e-7;
    }
    BoxKernel boxes =
        (scalar ? CpuBackends.scalar() : CpuBackends.best())
            .boxes(product ? DensityKernel.CAUCHY : DensityKernel.GAUSSIAN, units);
    boxes.moveTo(queries, 0, count);
    int mask = PairBatch.maskOf(count) & (random.nextInt() | 1 << near);
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int query = Integer.numberOfTrailingZeros(rest);
      double nearest = product ? 1 : 0;
      double farthest = nearest;
      for (int k = 0; k < d; k++) {
        double x = queries[query * d + k];
        double least = (x - Math.min(hi[d + k], Math.max(lo[d + k], x))) / units[k];
        double most = Math.max(Math.abs(x - lo[d + k]), Math.abs(x - hi[d + k])) / units[k];
        nearest = product ? nearest * (1 + least * least) : nearest + least * least;
        farthest = product ? farthest * (1 + most * most) : farthest + most * most;
      }
      double slack = outlier == 0 ? 1e-4 * (1 + farthest) : Double.POSITIVE_INFINITY;
      boxes.measureNearest(lo, hi, 0, mask);
      float ofOuter = boxes.size(query);
      boxes.measureFarthest(lo, hi, d, mask);
      assertThat((double) boxes.size(query)).isBetween(Math.min(farthest, 1e35), farthest + slack);
      boxes.measureNearest(lo, hi, d, mask);
      assertThat(boxes.size(query)).isGreaterThanOrEqualTo(ofOuter);
      if (nearest < Float.MAX_VALUE) {
        assertThat((double) boxes.size(query)).isBetween(nearest - slack, nearest);
      }
      float[] limits = new float[BLOCK_SIZE];
      limits[query] = boxes.size(query);
      assertThat(boxes.below(limits, mask)).isZero();
      Arrays.fill(limits, Math.nextUp(boxes.size(query)));
      assertThat(boxes.below(limits, 1 << query))
          .isEqualTo(Float.isFinite(boxes.size(query)) ? 1 << query : 0);
    }
  }
}
