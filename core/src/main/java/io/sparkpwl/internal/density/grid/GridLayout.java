package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.WindowKernel;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The part of space that a {@link GaussianGrid} covers, in cubic <em>pages</em> of cells. Only the
 * crowded pages and their neighbours exist, so an outlier costs nothing.
 *
 * <p>Samples in several places build one grid in two steps. Their {@link PageCounts} are merged to
 * choose the pages, and then their {@link GridSums} are added up.
 */
public final class GridLayout implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** The share of the tolerance for the spacing of the nodes. The windows may lose the rest. */
  static final double SPACING_SHARE = 0.4;

  /** A <em>bin</em> is this many cells wide. The bound on a query's error is that of its bin. */
  static final int CELLS_PER_BIN = 2;

  /** So that many groups take memory in proportion to their samples. */
  private static final int MOST_BYTES_PER_SAMPLE = 128;

  /**
   * What suits one number of dimensions, as measured against the tiles.
   *
   * @param side a page's cells along each axis
   * @param crowd from this many samples on a page, a window costs less than the pairs in reach
   * @param margin a window ends where its factor is e^−margin times the tolerance. A wider one
   *     answers farther from dense samples, and in the plane costs little
   */
  private record Tuning(int side, long leastSamples, int crowd, double margin) {
    static final int MOST_DIMENSIONS = 4;

    static Tuning of(int dimensions) {
      return switch (dimensions) {
        case 2 -> new Tuning(32, 12_800, 128, 12);
        case 3 -> new Tuning(16, 12_800, 384, 5);
        default -> new Tuning(8, 200_000, 512, 5);
      };
    }
  }

  final SumSpec spec;
  final GridAxis[] axes;

  /** A window's nodes along each axis. */
  final int width;

  /** A page's cells along each axis, and its nodes. */
  final int side;

  /** The pages on which queries are answered. */
  final PointIndex queryPages;

  /** The pages that hold those queries' windows. */
  final PointIndex nodePages;

  /** The pages of the samples whose windows may meet them. */
  final PointIndex samplePages;

  /** A layout with no pages yet. */
  GridLayout(SumSpec spec) {
    this.spec = spec;
    int dimensions = spec.dimensions();
    Tuning tuning = Tuning.of(dimensions);
    double spacing =
        GridAxis.spacingFor(Math.expm1(Math.log1p(SPACING_SHARE * spec.tolerance()) / dimensions));
    double nodes = 2 * Math.sqrt(tuning.margin() - Math.log(spec.tolerance())) / spacing;
    width = WindowKernel.COLUMN_STEP * (int) Math.ceil(nodes / WindowKernel.COLUMN_STEP);
    side = tuning.side();
    axes = new GridAxis[dimensions];
    Arrays.setAll(axes, k -> new GridAxis(spec.units()[k], spacing, width));
    queryPages = new PointIndex(dimensions);
    nodePages = new PointIndex(dimensions);
    samplePages = new PointIndex(dimensions);
  }

  /** Whether a grid can be worth its cost for this many samples. */
  public static boolean suits(SumSpec spec, long samples) {
    return spec.kernel() == DensityKernel.GAUSSIAN
        && spec.dimensions() >= 2
        && spec.dimensions() <= Tuning.MOST_DIMENSIONS
        && samples >= Tuning.of(spec.dimensions()).leastSamples();
  }

  /** The crowded pages, as many as the samples justify and the bytes hold. */
  public static GridLayout choose(SumSpec spec, PageCounts counts, long samples, long bytes) {
    GridLayout layout = new GridLayout(spec);
    double mostBytes = Math.min((double) bytes, (double) samples * MOST_BYTES_PER_SAMPLE);
    int crowd = Tuning.of(spec.dimensions()).crowd();
    PointIndex wanted = new PointIndex(spec.dimensions());
    for (PageCounts.Count count : counts.fullestFirst()) {
      if (count.samples() >= crowd
          && Arrays.stream(count.page())
              .allMatch(page -> SumSpec.isOnLattice(page * layout.side))) {
        wanted.add(count.page(), 0);
        if (spec.crowdedOutside()) {
          addAround(count.page(), -1, 1, wanted);
        }
      }
    }
    int reach = (layout.width + layout.side - 1) / layout.side;
    for (int at = 0, d = spec.dimensions();
        at < wanted.size() * d && layout.bytesWithOneMore(reach) <= mostBytes;
        at += d) {
      double[] page = Arrays.copyOfRange(wanted.points(), at, at + d);
      layout.queryPages.add(page, 0);
      addAround(page, 0, reach, layout.nodePages);
      addAround(page, -reach, reach, layout.samplePages);
    }
    return layout;
  }

  /** At most, if no neighbour of the next page is here yet. */
  private double bytesWithOneMore(int reach) {
    double ofNodes = nodePages.size() + Math.pow(reach + 1, axes.length);
    double ofBins = samplePages.size() + Math.pow(2 * reach + 1, axes.length);
    return Double.BYTES * (ofNodes * volume(side) + ofBins * volume(binSide()));
  }

  /** Adds the pages whose offsets from {@code page} are all in [from, to]. */
  private static void addAround(double[] page, int from, int to, PointIndex pages) {
    int span = to - from + 1;
    double[] neighbour = new double[page.length];
    for (int number = (int) Math.pow(span, page.length) - 1; number >= 0; number--) {
      for (int k = 0, rest = number; k < page.length; k++, rest /= span) {
        neighbour[k] = page[k] + from + rest % span;
      }
      pages.add(neighbour, 0);
    }
  }

  public boolean isEmpty() {
    return queryPages.size() == 0;
  }

  int binSide() {
    return side / CELLS_PER_BIN;
  }

  /** The entries in a cube with this many along each axis. */
  int volume(int along) {
    return (int) Math.pow(along, axes.length);
  }

  /** Sets {@code page} to that of the point that starts at {@code points[at]}. */
  void pageOf(double[] points, int at, double[] page) {
    double perCell = 1.0 / side;
    for (int k = 0; k < axes.length; k++) {
      page[k] = Math.floor(axes[k].cellOf(points[at + k]) * perCell);
    }
  }
}
