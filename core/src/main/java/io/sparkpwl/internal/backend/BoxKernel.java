package io.sparkpwl.internal.backend;

/**
 * Bounds how far each query of one block is from a box, as a {@linkplain DensityKernel#sizeAt
 * size}. A <em>mask</em> has a bit for each of the block's queries that is meant, the first query's
 * being the lowest. One thread uses a kernel, for block after block.
 */
public interface BoxKernel {
  /** Takes the queries numbered from {@code from} up to {@code to}. */
  void moveTo(double[] queries, int from, int to);

  /**
   * Measures at most the size of the nearest point of the box whose corners start at {@code lo[at]}
   * and {@code hi[at]}. For the same block, a box never measures less than one that holds it.
   */
  void measureNearest(double[] lo, double[] hi, int at, int mask);

  /** Measures at least the size of the box's farthest point, or at least 1e35. */
  void measureFarthest(double[] lo, double[] hi, int at, int mask);

  /** What a query measured last. */
  float size(int query);

  /** Those of these queries whose last sizes are below their limits, which are not negative. */
  int below(float[] limits, int mask);
}
