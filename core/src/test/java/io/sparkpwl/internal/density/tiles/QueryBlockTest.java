package io.sparkpwl.internal.density.tiles;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.KdOrder;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QueryBlockTest {
  private static final int DIMENSIONS = 3;
  private static final int SAMPLES = 20_000;
  private static final int QUERIES = 8 * BLOCK_SIZE + 5;
  private static final double ERROR = 0.1;

  @ParameterizedTest
  @EnumSource
  void aNodeMattersExactlyWhenItsNearestPointMattersToAQuery(DensityKernel kernel) {
    for (double unit : new double[] {SumSpec.MIN_UNIT, 0.1, SumSpec.MAX_UNIT / 8}) {
      SplittableRandom random = new SplittableRandom(1);
      SumSpec spec = new SumSpec(kernel, new double[] {5 * unit, 5 * unit, 3 * unit}, 1e-4);
      double[] weights = new double[SAMPLES];
      Arrays.fill(weights, 1);
      Samples samples = new Samples(lattice(random, SAMPLES, unit), weights).arrange(spec);
      SampleTree tree = new SampleTree(spec, samples);
      double[] queries = lattice(random, QUERIES, unit);
      KdOrder.sort(queries, new double[QUERIES], spec.units(), BLOCK_SIZE);
      double[] means = random.doubles(QUERIES).map(u -> Math.pow(u, 2)).toArray();

      QueryBlock block = new QueryBlock(tree, queries);
      int[] answers = new int[2];
      for (int from = 0; from < QUERIES; from += BLOCK_SIZE) {
        int to = Math.min(from + BLOCK_SIZE, QUERIES);
        block.moveTo(from, to, means, ERROR);
        for (int node : IntStream.range(0, tree.nodes()).toArray()) {
          boolean expected =
              IntStream.range(from, to)
                  .anyMatch(q -> nearestProfile(tree, node, queries, q) > ERROR * means[q]);
          assertThat(block.mattersToAQuery(node))
              .as("unit %s, node %d", unit, node)
              .isEqualTo(expected);
          answers[expected ? 1 : 0]++;
        }
      }
      assertThat(answers).as("nodes that do not matter, and that do").doesNotContain(0);
    }
  }

  /** Rounded points, so that many lie just on a compact kernel's edge. */
  private static double[] lattice(SplittableRandom random, int points, double unit) {
    return random.ints((long) points * DIMENSIONS, -30, 30).mapToDouble(i -> i * unit).toArray();
  }

  private static double nearestProfile(SampleTree tree, int node, double[] queries, int query) {
    double[] offsets = new double[DIMENSIONS];
    for (int k = 0; k < DIMENSIONS; k++) {
      double x = queries[query * DIMENSIONS + k];
      int at = node * DIMENSIONS + k;
      double nearest = Math.max(tree.lo[at], Math.min(x, tree.hi[at]));
      offsets[k] = (x - nearest) / tree.spec.units()[k];
    }
    return tree.spec.kernel().at(offsets);
  }
}
