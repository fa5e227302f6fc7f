package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.line.Chebyshev;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;

/**
 * The part of the plane that a {@link GaussianGrid} covers: pages of {@value #CELLS} × {@value
 * #CELLS} cells, each cell a unit wide.
 *
 * <p>Samples in several places build one grid in two steps. Their {@link PageCounts} are merged to
 * choose the pages, and then their {@link GridMoments} are added up.
 */
public final class GridLayout implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  static final int CELLS = CellCoupling.REACH;

  /** From this many samples on a page, a lookup beats the pair kernel; and it bounds the memory. */
  private static final int SAMPLES_PER_PAGE = 512;

  /** A crowded page's neighbours are answered too, and their neighbours must be summarised. */
  private static final int MARGIN = 2;

  private static final int PAGES_WITH_MARGIN = (2 * MARGIN + 1) * (2 * MARGIN + 1);

  final SumSpec spec;
  final int order;

  /** The side of a page's square matrix of coefficients: a row for each cell and degree in y. */
  final int side;

  final PointIndex pages = new PointIndex(2);
  private final double[] cellWidths;

  /** A layout with no pages yet. */
  GridLayout(SumSpec spec) {
    this.spec = spec;
    order = CellCoupling.order(spec.tolerance());
    side = CELLS * order;
    cellWidths = new double[] {spec.latticeStep(0), spec.latticeStep(1)};
  }

  /** Whether a grid can be worth its cost for this many samples. */
  public static boolean suits(SumSpec spec, long samples) {
    return spec.kernel() == DensityKernel.GAUSSIAN
        && spec.dimensions() == 2
        && samples >= SAMPLES_PER_PAGE * PAGES_WITH_MARGIN;
  }

  /** The crowded pages and their margins, as many as the samples justify and the bytes hold. */
  public static GridLayout choose(SumSpec spec, PageCounts counts, long samples, long bytes) {
    GridLayout layout = new GridLayout(spec);
    long most = Math.min(samples / SAMPLES_PER_PAGE, bytes / Double.BYTES / layout.pageLength());
    for (PageCounts.Count page : counts.fullestFirst()) {
      double farthest = Math.max(Math.abs(page.x()), Math.abs(page.y()));
      if (layout.pages.size() + PAGES_WITH_MARGIN <= most
          && page.samples() >= SAMPLES_PER_PAGE
          && SumSpec.isOnLattice(farthest * CELLS)) {
        for (int dy = -MARGIN; dy <= MARGIN; dy++) {
          for (int dx = -MARGIN; dx <= MARGIN; dx++) {
            layout.pages.add(new double[] {page.x() + dx, page.y() + dy}, 0);
          }
        }
      }
    }
    return layout;
  }

  public boolean isEmpty() {
    return pages.size() == 0;
  }

  int pageLength() {
    return side * side;
  }

  /** A cell's width in units. */
  double cellWidth(int axis) {
    return cellWidths[axis] / spec.units()[axis];
  }

  double pageOf(double coordinate, int axis) {
    return Math.floor(coordinate / (CELLS * cellWidths[axis]));
  }

  /** Where one point lies, reused from point to point. */
  final class Place {
    final double[] basisX = new double[order];
    final double[] basisY = new double[order];
    int page;
    int cellX;
    int cellY;
    private final double[] key = new double[2];

    /** Returns false if the point that starts at {@code points[at]} is on none of the pages. */
    boolean moveTo(double[] points, int at) {
      key[0] = pageOf(points[at], 0);
      key[1] = pageOf(points[at + 1], 1);
      page = pages.find(key, 0);
      if (page >= 0) {
        cellX = locate(points[at], 0, basisX);
        cellY = locate(points[at + 1], 1, basisY);
      }
      return page >= 0;
    }

    private int locate(double coordinate, int axis, double[] basis) {
      double cells = (coordinate - key[axis] * CELLS * cellWidths[axis]) / cellWidths[axis];
      int cell = Math.min((int) cells, CELLS - 1);
      Chebyshev.basis(2 * (cells - cell) - 1, basis);
      return cell;
    }

    int firstCoefficient() {
      return (cellY * side + cellX) * order;
    }
  }
}
