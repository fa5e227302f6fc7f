package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.FloatLoops.FLOATS;
import static io.sparkpwl.internal.backend.FloatLoops.LANES;
import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.Arrays;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * A lane for each query, in floats about one of them. Each query is widened to an interval that
 * covers the rounding. Floats that are not negative order as their bits do, and above all that are.
 */
final class SimdBoxKernel implements BoxKernel {
  private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

  /** With AVX-512 a block is only two vectors. */
  private static final boolean FOUR_VECTORS = 4 * LANES <= BLOCK_SIZE;

  /** JDK 17 does not compile a vector mask's own bits. */
  private static final int[] BITS = IntStream.range(0, BLOCK_SIZE).map(i -> 1 << i).toArray();

  private static final double WIDENING = 0x1p-22;

  /** Offsets stop here, which only brings points nearer, and keeps NaN away. */
  private static final double MOST_OFFSET = 1e18;

  private final double[] perUnit;
  private final boolean product;
  private final float margin;
  private final double[] origin;

  // The queries' intervals, column by column.
  private final float[] lows;
  private final float[] highs;

  private final float[] sizes = new float[BLOCK_SIZE];

  SimdBoxKernel(DensityKernel kernel, double[] units) {
    perUnit = Arrays.stream(units).map(unit -> 1 / unit).toArray();
    product = kernel.isProduct();
    margin = 0x1p-21f * (units.length + 1);
    origin = new double[units.length];
    lows = new float[BLOCK_SIZE * units.length];
    highs = new float[lows.length];
  }

  @Override
  public void moveTo(double[] queries, int from, int to) {
    int dimensions = origin.length;
    System.arraycopy(queries, (from + to) / 2 * dimensions, origin, 0, dimensions);
    for (int k = 0; k < dimensions; k++) {
      for (int query = from, at = k * BLOCK_SIZE; query < to; query++, at++) {
        double offset = offset(queries[query * dimensions + k], k);
        lows[at] = (float) (offset - WIDENING * Math.abs(offset));
        highs[at] = (float) (offset + WIDENING * Math.abs(offset));
      }
    }
  }

  private double offset(double coordinate, int k) {
    double offset = (coordinate - origin[k]) * perUnit[k];
    return Math.abs(offset) < MOST_OFFSET ? offset : Math.copySign(MOST_OFFSET, offset);
  }

  @Override
  public void measureNearest(double[] lo, double[] hi, int at, int mask) {
    if (product) {
      multiply(lo, highs, hi, lows, at, 1 - margin);
    } else {
      add(lo, highs, hi, lows, at, 1 - margin);
    }
  }

  @Override
  public void measureFarthest(double[] lo, double[] hi, int at, int mask) {
    if (product) {
      multiply(hi, lows, lo, highs, at, 1 + margin);
    } else {
      add(hi, lows, lo, highs, at, 1 + margin);
    }
  }

  /** A gap is the greatest of 0, {@code over − belowIt} and {@code aboveIt − under}. */
  private void add(
      double[] over, float[] belowIt, double[] under, float[] aboveIt, int at, float scale) {
    IntVector zero = IntVector.zero(INTS);
    for (int lane = 0; lane < BLOCK_SIZE; lane += 4 * LANES) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      FloatVector c = a;
      FloatVector d = a;
      for (int k = 0; k < origin.length; k++) {
        FloatVector top = broadcast(FLOATS, (float) offset(over[at + k], k));
        FloatVector bottom = broadcast(FLOATS, (float) offset(under[at + k], k));
        int i = k * BLOCK_SIZE + lane;
        IntVector below = top.sub(fromArray(FLOATS, belowIt, i)).reinterpretAsInts();
        IntVector above = fromArray(FLOATS, aboveIt, i).sub(bottom).reinterpretAsInts();
        FloatVector gap = below.max(above).max(zero).reinterpretAsFloats();
        a = gap.fma(gap, a);
        below = top.sub(fromArray(FLOATS, belowIt, i + LANES)).reinterpretAsInts();
        above = fromArray(FLOATS, aboveIt, i + LANES).sub(bottom).reinterpretAsInts();
        gap = below.max(above).max(zero).reinterpretAsFloats();
        b = gap.fma(gap, b);
        if (FOUR_VECTORS) {
          below = top.sub(fromArray(FLOATS, belowIt, i + 2 * LANES)).reinterpretAsInts();
          above = fromArray(FLOATS, aboveIt, i + 2 * LANES).sub(bottom).reinterpretAsInts();
          gap = below.max(above).max(zero).reinterpretAsFloats();
          c = gap.fma(gap, c);
          below = top.sub(fromArray(FLOATS, belowIt, i + 3 * LANES)).reinterpretAsInts();
          above = fromArray(FLOATS, aboveIt, i + 3 * LANES).sub(bottom).reinterpretAsInts();
          gap = below.max(above).max(zero).reinterpretAsFloats();
          d = gap.fma(gap, d);
        }
      }
      a.mul(scale).intoArray(sizes, lane);
      b.mul(scale).intoArray(sizes, lane + LANES);
      if (FOUR_VECTORS) {
        c.mul(scale).intoArray(sizes, lane + 2 * LANES);
        d.mul(scale).intoArray(sizes, lane + 3 * LANES);
      }
    }
  }

  private void multiply(
      double[] over, float[] belowIt, double[] under, float[] aboveIt, int at, float scale) {
    FloatVector one = broadcast(FLOATS, 1);
    Arrays.fill(sizes, scale);
    for (int k = 0; k < origin.length; k++) {
      FloatVector top = broadcast(FLOATS, (float) offset(over[at + k], k));
      FloatVector bottom = broadcast(FLOATS, (float) offset(under[at + k], k));
      for (int lane = 0, i = k * BLOCK_SIZE; lane < BLOCK_SIZE; lane += LANES) {
        IntVector below = top.sub(fromArray(FLOATS, belowIt, i + lane)).reinterpretAsInts();
        IntVector above = fromArray(FLOATS, aboveIt, i + lane).sub(bottom).reinterpretAsInts();
        FloatVector gap = below.max(above).max(0).reinterpretAsFloats();
        gap.fma(gap, one).mul(fromArray(FLOATS, sizes, lane)).intoArray(sizes, lane);
      }
    }
  }

  @Override
  public float size(int query) {
    return sizes[query];
  }

  @Override
  public int below(float[] limits, int mask) {
    IntVector bits = IntVector.zero(INTS);
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      IntVector size = fromArray(FLOATS, sizes, lane).reinterpretAsInts();
      IntVector limit = fromArray(FLOATS, limits, lane).reinterpretAsInts();
      IntVector signs = size.sub(limit).lanewise(VectorOperators.ASHR, Integer.SIZE - 1);
      bits = bits.or(signs.and(IntVector.fromArray(INTS, BITS, lane)));
    }
    return mask & bits.reduceLanes(VectorOperators.OR);
  }
}
