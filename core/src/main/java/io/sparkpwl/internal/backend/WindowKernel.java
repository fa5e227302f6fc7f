package io.sparkpwl.internal.backend;

/**
 * Adds to, and sums over, a window of a grid's nodes. Node {@code at + rowStarts[r] + c} has the
 * factor {@code rows[r] × columns[c]}. There are 8 or more columns, and a multiple of {@value
 * #COLUMN_STEP}. Threads share a kernel.
 */
public interface WindowKernel {
  int COLUMN_STEP = 4;

  /** Adds each node's factor to it. */
  void spread(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns);

  /** Σ node × its factor. */
  double gather(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns);
}
