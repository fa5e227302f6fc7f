package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * A block against a tile in floats. No method here takes or returns a vector: the compiler may not
 * inline it, and then vectors become objects and the loop is ten times slower.
 */
final class FloatPairs {
  private static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() <= BLOCK_SIZE / 2
          ? FloatVector.SPECIES_PREFERRED
          : FloatVector.SPECIES_512;
  private static final int LANES = FLOATS.length();

  /** With AVX-512 a block is only two vectors. */
  private static final boolean FOUR_VECTORS = 4 * LANES <= BLOCK_SIZE;

  private static final float LOG2_E = (float) (1 / Math.log(2));

  /** Adding this rounds to an integer, and leaves that in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  /** Terms stop at 2^−100, which is within {@link PairKernel#UNDERFLOW} and far from subnormal. */
  private static final float MOST_OCTAVES = 100;

  private final Tiles tiles;
  private final DensityKernel kernel;
  private final int dimensions;
  private final CentredPoints samples;

  /** The block's queries about the tile's centre. */
  private final float[] queries;

  /** For each sample and then lane: the squared distance, or 1 / profile for Cauchy. */
  private final float[] pairs = new float[Tiles.SIZE * BLOCK_SIZE];

  private final float[] sums = new float[BLOCK_SIZE];

  FloatPairs(Tiles tiles, DensityKernel kernel) {
    this.tiles = tiles;
    this.kernel = kernel;
    dimensions = tiles.dimensions();
    samples = tiles.centred();
    queries = new float[dimensions * BLOCK_SIZE];
  }

  static boolean supports(DensityKernel kernel) {
    return kernel == DensityKernel.GAUSSIAN
        || kernel == DensityKernel.EXPONENTIAL
        || kernel == DensityKernel.CAUCHY;
  }

  void add(QueryLanes block, int tile) {
    int from = tiles.start(tile);
    int count = tiles.start(tile + 1) - from;
    for (int k = 0; k < dimensions; k++) {
      double gap = block.centre[k] - samples.centres()[tile * dimensions + k];
      shift(block.offsets, k * BLOCK_SIZE, (float) (gap / tiles.units()[k]), queries);
    }
    if (kernel == DensityKernel.CAUCHY) {
      products(queries, samples.offsets(), from, count, dimensions, pairs);
    } else {
      squares(queries, samples.offsets(), from, count, dimensions, pairs);
    }
    block.forEachOmitted(from, from + count, pair -> pairs[pair] = Float.POSITIVE_INFINITY);
    float[] weights = tiles.floatWeights();
    if (kernel == DensityKernel.CAUCHY) {
      sumReciprocals(pairs, weights, from, count, sums);
    } else if (kernel == DensityKernel.EXPONENTIAL) {
      roots(pairs, count);
      sumExponentials(pairs, LOG2_E, weights, from, count, sums);
    } else {
      sumExponentials(pairs, LOG2_E / 2, weights, from, count, sums);
    }
    for (int lane = 0; lane < BLOCK_SIZE; lane++) {
      block.sums[lane] += sums[lane];
    }
  }

  private static void shift(float[] offsets, int from, float by, float[] queries) {
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      fromArray(FLOATS, offsets, from + lane).add(by).intoArray(queries, from + lane);
    }
  }

  private static void squares(
      float[] queries, float[] samples, int from, int count, int dimensions, float[] pairs) {
    for (int s = 0; s < count; s++) {
      for (int lane = 0; lane < BLOCK_SIZE; lane += 4 * LANES) {
        FloatVector a = FloatVector.zero(FLOATS);
        FloatVector b = a;
        FloatVector c = a;
        FloatVector d = a;
        for (int k = 0; k < dimensions; k++) {
          FloatVector x = broadcast(FLOATS, samples[(from + s) * dimensions + k]);
          int at = k * BLOCK_SIZE + lane;
          FloatVector gap = fromArray(FLOATS, queries, at).sub(x);
          a = gap.fma(gap, a);
          gap = fromArray(FLOATS, queries, at + LANES).sub(x);
          b = gap.fma(gap, b);
          if (FOUR_VECTORS) {
            gap = fromArray(FLOATS, queries, at + 2 * LANES).sub(x);
            c = gap.fma(gap, c);
            gap = fromArray(FLOATS, queries, at + 3 * LANES).sub(x);
            d = gap.fma(gap, d);
          }
        }
        int at = s * BLOCK_SIZE + lane;
        a.intoArray(pairs, at);
        b.intoArray(pairs, at + LANES);
        if (FOUR_VECTORS) {
          c.intoArray(pairs, at + 2 * LANES);
          d.intoArray(pairs, at + 3 * LANES);
        }
      }
    }
  }

  private static void products(
      float[] queries, float[] samples, int from, int count, int dimensions, float[] pairs) {
    FloatVector one = broadcast(FLOATS, 1);
    for (int s = 0; s < count; s++) {
      for (int lane = 0; lane < BLOCK_SIZE; lane += 2 * LANES) {
        FloatVector a = one;
        FloatVector b = one;
        for (int k = 0; k < dimensions; k++) {
          FloatVector x = broadcast(FLOATS, samples[(from + s) * dimensions + k]);
          FloatVector gap = fromArray(FLOATS, queries, k * BLOCK_SIZE + lane).sub(x);
          a = a.mul(gap.fma(gap, one));
          gap = fromArray(FLOATS, queries, k * BLOCK_SIZE + lane + LANES).sub(x);
          b = b.mul(gap.fma(gap, one));
        }
        a.intoArray(pairs, s * BLOCK_SIZE + lane);
        b.intoArray(pairs, s * BLOCK_SIZE + lane + LANES);
      }
    }
  }

  private static void roots(float[] pairs, int count) {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      fromArray(FLOATS, pairs, at).sqrt().intoArray(pairs, at);
    }
  }

  private static void sumReciprocals(
      float[] pairs, float[] weights, int from, int count, float[] sums) {
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int s = 0; s < count; s++) {
        sum =
            sum.add(
                broadcast(FLOATS, weights[from + s])
                    .div(fromArray(FLOATS, pairs, s * BLOCK_SIZE + lane)));
      }
      sum.intoArray(sums, lane);
    }
  }

  /**
   * Sums weight × 2^(−rate × pair) as 2^n × 2^f, for an integer n and |f| ≤ 1/2. A minimax quartic
   * gives 2^f within 2.7e-6, and is faster than a table of one octave held in a register.
   */
  private static void sumExponentials(
      float[] pairs, float rate, float[] weights, int from, int count, float[] sums) {
    FloatVector factor = broadcast(FLOATS, -rate);
    FloatVector rounder = broadcast(FLOATS, ROUNDER);
    FloatVector c0 = broadcast(FLOATS, 0.9999993f);
    FloatVector c1 = broadcast(FLOATS, 0.6931218f);
    FloatVector c2 = broadcast(FLOATS, 0.24024747f);
    FloatVector c3 = broadcast(FLOATS, 0.05591808f);
    FloatVector c4 = broadcast(FLOATS, 0.0095701f);
    // Floats that are not negative order as their bits do, and the integer minimum is one step.
    IntVector limit = broadcast(FLOATS, MOST_OCTAVES / rate).reinterpretAsInts();
    for (int lane = 0; lane < BLOCK_SIZE; lane += 2 * LANES) {
      FloatVector sumA = FloatVector.zero(FLOATS);
      FloatVector sumB = sumA;
      for (int s = 0; s < count; s++) {
        FloatVector a = fromArray(FLOATS, pairs, s * BLOCK_SIZE + lane);
        FloatVector b = fromArray(FLOATS, pairs, s * BLOCK_SIZE + lane + LANES);
        a = a.reinterpretAsInts().min(limit).reinterpretAsFloats();
        b = b.reinterpretAsInts().min(limit).reinterpretAsFloats();
        FloatVector roundedA = a.fma(factor, rounder);
        FloatVector roundedB = b.fma(factor, rounder);
        a = a.fma(factor, rounder.sub(roundedA));
        b = b.fma(factor, rounder.sub(roundedB));
        a = a.fma(c4, c3).fma(a, c2).fma(a, c1).fma(a, c0);
        b = b.fma(c4, c3).fma(b, c2).fma(b, c1).fma(b, c0);
        IntVector octavesA = roundedA.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23);
        IntVector octavesB = roundedB.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23);
        FloatVector weight = broadcast(FLOATS, weights[from + s]);
        sumA = a.reinterpretAsInts().add(octavesA).reinterpretAsFloats().fma(weight, sumA);
        sumB = b.reinterpretAsInts().add(octavesB).reinterpretAsFloats().fma(weight, sumB);
      }
      sumA.intoArray(sums, lane);
      sumB.intoArray(sums, lane + LANES);
    }
  }
}
