package io.sparkpwl.internal.kde;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Linear binning in one dimension: a row's weight is shared between the two nearest nodes by their
 * hat functions, which is to interpolate the kernel linearly. That costs a quarter of the
 * tolerance.
 *
 * <p>Nodes exist only on the pages where rows crowd, so an outlier neither coarsens the bins nor
 * adds any. Their spacing is a power of two, so that binning a node again leaves it as it is.
 */
final class LinearBins {
  private static final int PAGE_BINS = 1024;
  private static final int ROWS_BEFORE_BINNING = 64;

  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  private record Page(double firstNode, double[] weights) {}

  private final double width;
  private final double binsPerUnit;
  private final PointIndex pageIndex = new PointIndex(1);
  private final double[] key = new double[1];
  private final List<Page> pages = new ArrayList<>();

  /** For each page met: the rows turned away so far, or the complement of its place in pages. */
  private int[] states = new int[1];

  LinearBins(Smoother smoother) {
    // The mean squared distance of what makes up a density is at most 2 E, and E = 30 is the worst.
    double curvature = smoother.kernel().curvature(Math.sqrt(60));
    double widest = smoother.bandwidths()[0] * Math.sqrt(2 * smoother.tolerance() / curvature);
    width = Math.scalb(1.0, Math.getExponent(widest));
    binsPerUnit = 1 / width;
  }

  /** Bins a row, or returns false if the caller must keep it. */
  boolean absorb(double x, double weight) {
    double position = x * binsPerUnit;
    if (!(Math.abs(position) < 0x1p52)) {
      return false;
    }
    key[0] = Math.floor(position / PAGE_BINS);
    int met = pageIndex.add(key, 0);
    if (met == states.length) {
      states = Arrays.copyOf(states, 2 * met);
    }
    if (states[met] >= 0) {
      if (++states[met] <= ROWS_BEFORE_BINNING) {
        return false;
      }
      states[met] = ~pages.size();
      pages.add(new Page(key[0] * PAGE_BINS, new double[PAGE_BINS + 1]));
    }
    Page page = pages.get(~states[met]);
    position = Math.max(0, position - page.firstNode());
    int bin = Math.min((int) position, PAGE_BINS - 1);
    double share = position - bin;
    page.weights()[bin] += weight * (1 - share);
    page.weights()[bin + 1] += weight * share;
    return true;
  }

  int capacity() {
    return pages.size() * (PAGE_BINS + 1);
  }

  /** Writes the nodes that have weight, and returns their number. */
  int copyTo(double[] coordinates, double[] weights) {
    int count = 0;
    for (Page page : pages) {
      for (int node = 0; node <= PAGE_BINS; node++) {
        if (page.weights()[node] > 0) {
          coordinates[count] = (page.firstNode() + node) * width;
          weights[count++] = page.weights()[node];
        }
      }
    }
    return count;
  }
}
