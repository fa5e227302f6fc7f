package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static io.sparkpwl.internal.backend.Tiles.SIZE;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The passes of {@link FloatPairs} over {@code count} queries and one tile, whose columns or
 * weights start at {@code from}. Each sum adds to the query's vector in {@code sums}.
 *
 * <p>No method here takes or returns a vector: the compiler may not inline it, and then vectors
 * become objects and the loop is ten times slower.
 */
final class FloatLoops {
  static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() <= SIZE / 4
          ? FloatVector.SPECIES_PREFERRED
          : FloatVector.SPECIES_512;
  static final int LANES = FLOATS.length();

  /** With AVX-512 a tile is only four vectors. */
  private static final boolean EIGHT_VECTORS = 8 * LANES <= SIZE;

  /** Adding this rounds to an integer, and leaves that in the low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  /** Terms stop at 2^−100, which is within {@link PairKernel#UNDERFLOW} and far from subnormal. */
  private static final float MOST_OCTAVES = 100;

  private FloatLoops() {}

  /** Adds {@code by} to the block's column that starts at {@code from}. */
  static void shift(float[] offsets, int from, float by, float[] shifted) {
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      fromArray(FLOATS, offsets, from + lane).add(by).intoArray(shifted, from + lane);
    }
  }

  static void squares(
      float[] offsets,
      int[] queries,
      int count,
      int dimensions,
      float[] columns,
      int from,
      float[] sizes) {
    for (int i = 0; i < count; i++) {
      for (int s = 0; s < SIZE; s += 8 * LANES) {
        FloatVector a = FloatVector.zero(FLOATS);
        FloatVector b = a;
        FloatVector c = a;
        FloatVector d = a;
        FloatVector e = a;
        FloatVector f = a;
        FloatVector g = a;
        FloatVector h = a;

        for (int k = 0; k < dimensions; k++) {
          FloatVector x = broadcast(FLOATS, offsets[k * BLOCK_SIZE + queries[i]]);
          int at = from + k * SIZE + s;
          FloatVector gap = fromArray(FLOATS, columns, at).sub(x);
          a = gap.fma(gap, a);
          gap = fromArray(FLOATS, columns, at + LANES).sub(x);
          b = gap.fma(gap, b);
          gap = fromArray(FLOATS, columns, at + 2 * LANES).sub(x);
          c = gap.fma(gap, c);
          gap = fromArray(FLOATS, columns, at + 3 * LANES).sub(x);
          d = gap.fma(gap, d);
          if (EIGHT_VECTORS) {
            gap = fromArray(FLOATS, columns, at + 4 * LANES).sub(x);
            e = gap.fma(gap, e);
            gap = fromArray(FLOATS, columns, at + 5 * LANES).sub(x);
            f = gap.fma(gap, f);
            gap = fromArray(FLOATS, columns, at + 6 * LANES).sub(x);
            g = gap.fma(gap, g);
            gap = fromArray(FLOATS, columns, at + 7 * LANES).sub(x);
            h = gap.fma(gap, h);
          }
        }
        int at = i * SIZE + s;
        a.intoArray(sizes, at);
        b.intoArray(sizes, at + LANES);
        c.intoArray(sizes, at + 2 * LANES);
        d.intoArray(sizes, at + 3 * LANES);
        if (EIGHT_VECTORS) {
          e.intoArray(sizes, at + 4 * LANES);
          f.intoArray(sizes, at + 5 * LANES);
          g.intoArray(sizes, at + 6 * LANES);
          h.intoArray(sizes, at + 7 * LANES);
        }
      }
    }
  }

  static void products(
      float[] offsets,
      int[] queries,
      int count,
      int dimensions,
      float[] columns,
      int from,
      float[] sizes) {
    FloatVector one = broadcast(FLOATS, 1);
    for (int i = 0; i < count; i++) {
      for (int s = 0; s < SIZE; s += 2 * LANES) {
        FloatVector a = one;
        FloatVector b = one;
        for (int k = 0; k < dimensions; k++) {
          FloatVector x = broadcast(FLOATS, offsets[k * BLOCK_SIZE + queries[i]]);
          FloatVector gap = fromArray(FLOATS, columns, from + k * SIZE + s).sub(x);
          a = a.mul(gap.fma(gap, one));
          gap = fromArray(FLOATS, columns, from + k * SIZE + s + LANES).sub(x);
          b = b.mul(gap.fma(gap, one));
        }
        a.intoArray(sizes, i * SIZE + s);
        b.intoArray(sizes, i * SIZE + s + LANES);
      }
    }
  }

  static void roots(float[] sizes, int count) {
    for (int at = 0; at < count * SIZE; at += LANES) {
      fromArray(FLOATS, sizes, at).sqrt().intoArray(sizes, at);
    }
  }

  static void sumReciprocals(
      float[] sizes, float[] weights, int from, int[] queries, int count, float[] sums) {
    for (int s = 0; s < SIZE; s += 2 * LANES) {
      FloatVector weightA = fromArray(FLOATS, weights, from + s);
      FloatVector weightB = fromArray(FLOATS, weights, from + s + LANES);
      for (int i = 0; i < count; i++) {
        FloatVector a = weightA.div(fromArray(FLOATS, sizes, i * SIZE + s));
        FloatVector b = weightB.div(fromArray(FLOATS, sizes, i * SIZE + s + LANES));
        int at = queries[i] * LANES;
        a.add(b).add(fromArray(FLOATS, sums, at)).intoArray(sums, at);
      }
    }
  }

  /**
   * Sums weight × 2^(−rate × size) as 2^n × 2^f, for an integer n and |f| ≤ 1/2. A minimax quartic
   * gives 2^f within 2.7e-6, and is faster than a table of one octave held in a register.
   */
  static void sumExponentials(
      float[] sizes,
      float rate,
      float[] weights,
      int from,
      int[] queries,
      int count,
      float[] sums) {
    FloatVector factor = broadcast(FLOATS, -rate);
    FloatVector rounder = broadcast(FLOATS, ROUNDER);
    FloatVector c0 = broadcast(FLOATS, 0.9999993f);
    FloatVector c1 = broadcast(FLOATS, 0.6931218f);
    FloatVector c2 = broadcast(FLOATS, 0.24024747f);
    FloatVector c3 = broadcast(FLOATS, 0.05591808f);
    FloatVector c4 = broadcast(FLOATS, 0.0095701f);
    // Floats that are not negative order as their bits do, and the integer minimum is one step.
    IntVector limit = broadcast(FLOATS, MOST_OCTAVES / rate).reinterpretAsInts();
    for (int s = 0; s < SIZE; s += 2 * LANES) {
      FloatVector weightA = fromArray(FLOATS, weights, from + s);
      FloatVector weightB = fromArray(FLOATS, weights, from + s + LANES);
      for (int i = 0; i < count; i++) {
        FloatVector a = fromArray(FLOATS, sizes, i * SIZE + s);
        FloatVector b = fromArray(FLOATS, sizes, i * SIZE + s + LANES);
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
        a = a.reinterpretAsInts().add(octavesA).reinterpretAsFloats();
        b = b.reinterpretAsInts().add(octavesB).reinterpretAsFloats();
        int at = queries[i] * LANES;
        b.fma(weightB, a.mul(weightA)).add(fromArray(FLOATS, sums, at)).intoArray(sums, at);
      }
    }
  }

  /** Sums weight × max(0, 1 − size), or weight × the square of that. */
  static void sumRamps(
      float[] sizes,
      boolean squared,
      float[] weights,
      int from,
      int[] queries,
      int count,
      float[] sums) {
    FloatVector one = broadcast(FLOATS, 1);
    IntVector limit = one.reinterpretAsInts();
    for (int s = 0; s < SIZE; s += 4 * LANES) {
      FloatVector weightA = fromArray(FLOATS, weights, from + s);
      FloatVector weightB = fromArray(FLOATS, weights, from + s + LANES);
      FloatVector weightC = fromArray(FLOATS, weights, from + s + 2 * LANES);
      FloatVector weightD = fromArray(FLOATS, weights, from + s + 3 * LANES);

      for (int i = 0; i < count; i++) {
        int at = i * SIZE + s;
        FloatVector a = fromArray(FLOATS, sizes, at);
        FloatVector b = fromArray(FLOATS, sizes, at + LANES);
        FloatVector c = fromArray(FLOATS, sizes, at + 2 * LANES);
        FloatVector d = fromArray(FLOATS, sizes, at + 3 * LANES);
        a = one.sub(a.reinterpretAsInts().min(limit).reinterpretAsFloats());
        b = one.sub(b.reinterpretAsInts().min(limit).reinterpretAsFloats());
        c = one.sub(c.reinterpretAsInts().min(limit).reinterpretAsFloats());
        d = one.sub(d.reinterpretAsInts().min(limit).reinterpretAsFloats());

        at = queries[i] * LANES;
        if (squared) {
          a = a.mul(a).fma(weightA, b.mul(b).mul(weightB));
          c = c.mul(c).fma(weightC, d.mul(d).mul(weightD));
          a.add(c).add(fromArray(FLOATS, sums, at)).intoArray(sums, at);
        } else {
          a = a.fma(weightA, b.fma(weightB, c.fma(weightC, d.mul(weightD))));
          a.add(fromArray(FLOATS, sums, at)).intoArray(sums, at);
        }
      }
    }
  }

  /**
   * {@link #squares} and {@link #sumRamps} for two columns in one pass, with a lane for each query.
   * It reads the queries from {@code first} on, and sets their sums.
   */
  static void sumRampsInPlane(
      float[] offsets,
      int first,
      boolean squared,
      float[] columns,
      float[] weights,
      int from,
      float[] sums) {
    FloatVector minusOne = broadcast(FLOATS, -1);
    FloatVector x = fromArray(FLOATS, offsets, first);
    FloatVector y = fromArray(FLOATS, offsets, BLOCK_SIZE + first);
    FloatVector even = FloatVector.zero(FLOATS);
    FloatVector odd = even;
    for (int s = 0; s < SIZE; s += 2) {
      FloatVector gap = x.sub(columns[2 * from + s]);
      FloatVector a = gap.fma(gap, minusOne);
      gap = y.sub(columns[2 * from + SIZE + s]);
      a = gap.fma(gap, a).reinterpretAsInts().min(0).reinterpretAsFloats();
      gap = x.sub(columns[2 * from + s + 1]);
      FloatVector b = gap.fma(gap, minusOne);
      gap = y.sub(columns[2 * from + SIZE + s + 1]);
      b = gap.fma(gap, b).reinterpretAsInts().min(0).reinterpretAsFloats();
      if (squared) {
        a = a.mul(a);
        b = b.mul(b);
      }
      even = a.fma(broadcast(FLOATS, weights[from + s]), even);
      odd = b.fma(broadcast(FLOATS, weights[from + s + 1]), odd);
    }
    even.add(odd).abs().intoArray(sums, first);
  }

  /**
   * Sums the weights of sizes below 1. It passes over each query that has a size within {@code
   * error} of 1, and returns a mask of them.
   */
  static int sumSteps(
      float[] sizes,
      float error,
      float[] weights,
      int from,
      int[] queries,
      int count,
      float[] sums) {
    FloatVector zero = FloatVector.zero(FLOATS);
    FloatVector one = broadcast(FLOATS, 1);
    FloatVector margin = broadcast(FLOATS, error);
    int declined = 0;
    for (int i = 0; i < count; i++) {
      FloatVector sum = zero;
      IntVector closest = one.reinterpretAsInts();
      for (int s = 0; s < SIZE; s += LANES) {
        FloatVector beyond = fromArray(FLOATS, sizes, i * SIZE + s).sub(one);
        sum = sum.add(zero.blend(fromArray(FLOATS, weights, from + s), beyond.lt(zero)));
        closest = closest.min(beyond.abs().reinterpretAsInts());
      }
      if (closest.reinterpretAsFloats().lt(margin).anyTrue()) {
        declined |= 1 << queries[i];
      } else {
        sum.add(fromArray(FLOATS, sums, queries[i] * LANES)).intoArray(sums, queries[i] * LANES);
      }
    }
    return declined;
  }
}
