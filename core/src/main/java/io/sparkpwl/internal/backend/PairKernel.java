package io.sparkpwl.internal.backend;

/**
 * Sums a density kernel over pairs of queries and samples. The samples stay with the backend from
 * {@link Backend#prepare(Tiles, DensityKernel, double)} until {@link #close}. Every backend passes
 * the tests' {@code PairKernelContract}.
 *
 * <p>Let S = Σ weight × {@link DensityKernel#at} over a query's tiles, and E = −log S. The result
 * is never negative or NaN, and within relativeError × max(1, E / 30) × S + {@link #UNDERFLOW} of
 * S. So a backend may clamp or flush tiny terms: the caller redoes a tiny sum in logarithms.
 *
 * <p>A compact kernel's error is relative to S plus what the query's sum held before, and may be a
 * further 1e-15. The tophat counts exactly the samples that {@link DensityKernel#at} counts, which
 * at its edge takes doubles and a true division. A sum of 0 stays 0 if no sample counts.
 */
public interface PairKernel extends AutoCloseable {
  double UNDERFLOW = 0x1p-96;

  /** Adds each query's sum to its element of {@code sums}. */
  void addSums(PairBatch batch, double[] sums);

  /** Frees the samples before the backend itself is closed. */
  @Override
  default void close() {}
}
