package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.line.Chebyshev;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The part of the plane that a {@link GaussianGrid} covers: pages of {@value #CELLS} × {@value
 * #CELLS} cells, each cell a bandwidth wide.
 *
 * <p>Samples in several places build one grid in two steps. Their {@link #census}es are merged to
 * choose the pages, and then their {@link #moments} are added up.
 */
public final class GridLayout {
  static final int CELLS = CellCoupling.REACH;

  /** From this many samples on a page, a lookup beats the pair kernel; and it bounds the memory. */
  private static final int SAMPLES_PER_PAGE = 512;

  private static final int CENSUS_STRIDE = 16;
  private static final int CENSUS_PAGES = 1 << 13;

  /** A crowded page's neighbours are answered too, and their neighbours must be summarised. */
  private static final int MARGIN = 2;

  private static final int PAGES_WITH_MARGIN = (2 * MARGIN + 1) * (2 * MARGIN + 1);

  final SumSpec spec;
  final int order;

  /** The side of a page's square matrix of coefficients: a row for each cell and degree in y. */
  final int side;

  final PointIndex pages = new PointIndex(2);
  private final double[] cellWidths;

  /** {@code pages} holds each page's x and y, as {@link #choosePages} gives them. */
  public GridLayout(SumSpec spec, double[] pages) {
    this.spec = spec;
    order = CellCoupling.order(spec.tolerance());
    side = CELLS * order;
    cellWidths = new double[] {spec.latticeStep(0), spec.latticeStep(1)};
    for (int at = 0; at < pages.length; at += 2) {
      this.pages.add(pages, at);
    }
  }

  /** Whether a grid can be worth its cost for this many samples. */
  public static boolean suits(SumSpec spec, long samples) {
    return spec.kernel() == DensityKernel.GAUSSIAN
        && spec.dimensions() == 2
        && samples >= SAMPLES_PER_PAGE * PAGES_WITH_MARGIN;
  }

  /** The x, y and estimated number of samples of the fullest pages, fullest first. */
  public static double[] census(SumSpec spec, Samples samples) {
    GridLayout layout = new GridLayout(spec, new double[0]);
    double[] entries = new double[(samples.size() + CENSUS_STRIDE - 1) / CENSUS_STRIDE * 3];
    for (int at = 0, sample = 0; at < entries.length; at += 3, sample += CENSUS_STRIDE) {
      entries[at] = layout.pageOf(samples.coordinates()[2 * sample], 0);
      entries[at + 1] = layout.pageOf(samples.coordinates()[2 * sample + 1], 1);
      entries[at + 2] = CENSUS_STRIDE;
    }
    return mergeCensuses(entries, new double[0]);
  }

  public static double[] mergeCensuses(double[] a, double[] b) {
    PointIndex index = new PointIndex(2);
    double[] counts = new double[(a.length + b.length) / 3];
    for (double[] entries : new double[][] {a, b}) {
      for (int at = 0; at < entries.length; at += 3) {
        counts[index.add(entries, at)] += entries[at + 2];
      }
    }
    double[] points = index.points();
    return IntStream.range(0, index.size())
        .boxed()
        .sorted(Comparator.comparingDouble(page -> -counts[page]))
        .limit(CENSUS_PAGES)
        .map(page -> new double[] {points[2 * page], points[2 * page + 1], counts[page]})
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** The crowded pages and their margins, as many as the samples justify and the bytes hold. */
  public static double[] choosePages(SumSpec spec, double[] census, long samples, long bytes) {
    GridLayout layout = new GridLayout(spec, new double[0]);
    long most = Math.min(samples / SAMPLES_PER_PAGE, bytes / Double.BYTES / layout.pageLength());
    PointIndex chosen = layout.pages;
    for (int at = 0; at < census.length && chosen.size() + PAGES_WITH_MARGIN <= most; at += 3) {
      double farthest = Math.max(Math.abs(census[at]), Math.abs(census[at + 1]));
      if (census[at + 2] >= SAMPLES_PER_PAGE && SumSpec.isOnLattice(farthest * CELLS)) {
        for (int dy = -MARGIN; dy <= MARGIN; dy++) {
          for (int dx = -MARGIN; dx <= MARGIN; dx++) {
            chosen.add(new double[] {census[at] + dx, census[at + 1] + dy}, 0);
          }
        }
      }
    }
    return Arrays.copyOf(chosen.points(), 2 * chosen.size());
  }

  /** For each cell, Σ weight / totalWeight × Tᵢ(x) Tⱼ(y) over its samples; page after page. */
  public double[] moments(Samples samples, double totalWeight) {
    double[] moments = new double[pages.size() * pageLength()];
    Place place = new Place();
    for (int sample = 0; sample < samples.size(); sample++) {
      if (place.moveTo(samples.coordinates(), 2 * sample)) {
        double share = samples.weights()[sample] / totalWeight;
        int at = place.page * pageLength() + place.firstCoefficient();
        for (int j = 0; j < order; j++, at += side) {
          double factor = share * place.basisY[j];
          for (int i = 0; i < order; i++) {
            moments[at + i] += factor * place.basisX[i];
          }
        }
      }
    }
    return moments;
  }

  int pageLength() {
    return side * side;
  }

  /** A cell's width in bandwidths. */
  double cellWidth(int axis) {
    return cellWidths[axis] / spec.bandwidths()[axis];
  }

  private double pageOf(double coordinate, int axis) {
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
