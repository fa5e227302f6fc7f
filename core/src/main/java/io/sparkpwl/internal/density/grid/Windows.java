package io.sparkpwl.internal.density.grid;

import static io.sparkpwl.internal.density.grid.GridLayout.CELLS_PER_BIN;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.WindowKernel;
import io.sparkpwl.internal.density.samples.PointIndex;
import java.util.Arrays;

/**
 * Goes through some points page by page, with each point's window in a {@link Patch} that stays in
 * the cache. Points that are on none of the pages are passed over.
 */
final class Windows {
  private static final int POINTS_PER_CHECK = 1 << 10;

  /** The nodes of all the windows on the page in hand. */
  final Patch patch;

  private final GridLayout layout;
  private final PointIndex pages;
  private final Backend backend;
  private final WindowKernel kernel;
  private final int dimensions;

  /** For each point by page: its page's number in the high half, and its own in the low. */
  private final long[] order;

  /** The points in that order. */
  private final double[] points;

  // Places in the order: of the point in hand, and of the end of its page.
  private int place = -1;
  private int pageEnd;

  // Cells are counted from the page's corner.
  private final double[] pageCorner;
  private final int[] firstNode;
  private final int[] endNode;

  private final int[] rowStarts;
  private final double[] rows;
  private final double[][] factors;
  private int windowStart;
  private int bin;
  private double multiple;

  Windows(GridLayout layout, PointIndex pages, double[] unordered, Backend backend) {
    this.layout = layout;
    this.pages = pages;
    this.backend = backend;
    kernel = backend.windows();
    dimensions = layout.axes.length;
    patch = new Patch(dimensions);
    pageCorner = new double[dimensions];
    firstNode = new int[dimensions];
    endNode = new int[dimensions];
    factors = new double[dimensions][layout.width];
    rows = new double[layout.volume(layout.width) / layout.width];
    rowStarts = new int[rows.length];
    order = byPage(unordered);
    points = new double[order.length * dimensions];
    for (int i = 0; i < order.length; i++) {
      for (int k = 0, at = (int) order[i] * dimensions; k < dimensions; k++) {
        points[i * dimensions + k] = unordered[at + k];
      }
    }
  }

  private long[] byPage(double[] unordered) {
    long[] found = new long[unordered.length / dimensions];
    double[] page = new double[dimensions];
    int count = 0;
    for (int point = 0; point < found.length; point++) {
      layout.pageOf(unordered, point * dimensions, page);
      long number = pages.find(page, 0);
      if (number >= 0) {
        found[count++] = number << Integer.SIZE | point;
      }
    }
    if (count < pages.size() / 16) {
      Arrays.sort(found, 0, count);
      return Arrays.copyOf(found, count);
    }
    int[] starts = new int[pages.size() + 1];
    for (int i = 0; i < count; i++) {
      starts[pageIn(found[i]) + 1]++;
    }
    for (int number = 1; number < starts.length; number++) {
      starts[number] += starts[number - 1];
    }
    long[] sorted = new long[count];
    for (int i = 0; i < count; i++) {
      sorted[starts[pageIn(found[i])]++] = found[i];
    }
    return sorted;
  }

  private static int pageIn(long entry) {
    return (int) (entry >> Integer.SIZE);
  }

  /** Moves to the next page that has points, with a patch of zeros, and returns it; or else -1. */
  int nextPage() {
    if (pageEnd == order.length) {
      return -1;
    }
    int page = pageIn(order[pageEnd]);
    int first = pageEnd;
    while (pageEnd < order.length && pageIn(order[pageEnd]) == page) {
      pageEnd++;
    }
    place = first - 1;
    for (int k = 0; k < dimensions; k++) {
      double lo = Double.POSITIVE_INFINITY;
      double hi = Double.NEGATIVE_INFINITY;
      for (int at = first * dimensions + k; at < pageEnd * dimensions; at += dimensions) {
        lo = points[at] < lo ? points[at] : lo;
        hi = points[at] > hi ? points[at] : hi;
      }
      pageCorner[k] = pages.points()[page * dimensions + k] * layout.side;
      firstNode[k] = (int) (layout.axes[k].cellOf(lo) - pageCorner[k]);
      endNode[k] = (int) (layout.axes[k].cellOf(hi) - pageCorner[k]) + layout.width;
    }
    patch.moveTo(pages.points(), page, firstNode, endNode);
    for (int k = dimensions - 2, done = 1; k >= 0; k--, done *= layout.width) {
      for (int row = done; row < done * layout.width; row++) {
        rowStarts[row] = rowStarts[row - done] + patch.strides[k];
      }
    }
    return page;
  }

  /** Moves to the page's next point, and returns its number; or else -1. */
  int nextPoint() {
    if (++place == pageEnd) {
      return -1;
    }
    if (place % POINTS_PER_CHECK == 0) {
      backend.throwIfCancelled();
    }
    windowStart = 0;
    bin = 0;
    double logMultiple = 0;
    for (int k = 0; k < dimensions; k++) {
      double coordinate = points[place * dimensions + k];
      double cell = layout.axes[k].cellOf(coordinate);
      logMultiple += layout.axes[k].factors(coordinate, cell, factors[k]);
      int onPage = (int) (cell - pageCorner[k]);
      windowStart += (onPage - firstNode[k]) * patch.strides[k];
      bin = bin * layout.binSide() + onPage / CELLS_PER_BIN;
    }
    multiple = Math.exp(logMultiple);
    return (int) order[place];
  }

  /** The point's bin on its page. */
  int bin() {
    return bin;
  }

  /** Adds a sample of this weight, at the point, to the patch. */
  void spread(double weight) {
    double[] columns = factors[dimensions - 1];
    for (int column = 0; column < columns.length; column++) {
      columns[column] *= weight * multiple;
    }
    kernel.spread(patch.values, windowStart, rowStarts, rows(), columns);
  }

  /** Σ weight × profile at the point, for the samples that were spread. */
  double gather() {
    return multiple
        * kernel.gather(patch.values, windowStart, rowStarts, rows(), factors[dimensions - 1]);
  }

  /** The products of the factors along all axes but the last. */
  private double[] rows() {
    double[] inner = factors[dimensions - 2];
    for (int k = dimensions - 3, done = inner.length; k >= 0; k--, done *= layout.width) {
      // Backwards, so that the products so far are overwritten last.
      for (int node = layout.width - 1; node >= 0; node--) {
        double factor = factors[k][node];
        for (int i = 0, row = node * done; i < done; i += 4, row += 4) {
          rows[row] = factor * inner[i];
          rows[row + 1] = factor * inner[i + 1];
          rows[row + 2] = factor * inner[i + 2];
          rows[row + 3] = factor * inner[i + 3];
        }
      }
      inner = rows;
    }
    return inner;
  }
}
