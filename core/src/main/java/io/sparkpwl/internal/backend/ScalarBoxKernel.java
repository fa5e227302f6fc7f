package io.sparkpwl.internal.backend;

import java.util.Arrays;

/** One query at a time. */
final class ScalarBoxKernel implements BoxKernel {
  /** Covers the rounding to a float. */
  private static final double MARGIN = 0x1p-22;

  private final double[] perUnit;
  private final boolean product;
  private final double[] block;
  private final float[] sizes = new float[PairBatch.BLOCK_SIZE];

  ScalarBoxKernel(DensityKernel kernel, double[] units) {
    perUnit = Arrays.stream(units).map(unit -> 1 / unit).toArray();
    product = kernel.isProduct();
    block = new double[PairBatch.BLOCK_SIZE * units.length];
  }

  @Override
  public void moveTo(double[] queries, int from, int to) {
    System.arraycopy(queries, from * perUnit.length, block, 0, (to - from) * perUnit.length);
  }

  @Override
  public void measureNearest(double[] lo, double[] hi, int at, int mask) {
    measure(lo, hi, at, mask, 1 - MARGIN);
  }

  @Override
  public void measureFarthest(double[] lo, double[] hi, int at, int mask) {
    measure(hi, lo, at, mask, 1 + MARGIN);
  }

  /** Each offset is the greatest of 0, the query's below one corner, and its above the other. */
  private void measure(double[] over, double[] under, int at, int mask, double margin) {
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int query = Integer.numberOfTrailingZeros(rest);
      double size = product ? 1 : 0;
      for (int k = 0; k < perUnit.length; k++) {
        double x = block[query * perUnit.length + k];
        double offset = Math.max(0, Math.max(over[at + k] - x, x - under[at + k])) * perUnit[k];
        size = product ? size * (1 + offset * offset) : size + offset * offset;
      }
      sizes[query] = (float) (size * margin);
    }
  }

  @Override
  public float size(int query) {
    return sizes[query];
  }

  @Override
  public int below(float[] limits, int mask) {
    int below = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int query = Integer.numberOfTrailingZeros(rest);
      below |= sizes[query] < limits[query] ? 1 << query : 0;
    }
    return below;
  }
}
