package io.sparkpwl.internal.density.grid;

import static io.sparkpwl.internal.density.grid.CellCoupling.REACH;
import static io.sparkpwl.internal.density.grid.GridLayout.CELLS;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The 2-D Gaussian sum as a Chebyshev series on each cell, so that a sample and a query cost O(1).
 * A page's series is convolved from the moments of the nine pages around it when a query first
 * falls on it. Each cell carries a bound on its error, and a query that the bound does not cover
 * gets no answer.
 */
public final class GaussianGrid {
  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  private record Page(double[] series, double[] errors) {}

  private static final Page AT_THE_MARGIN = new Page(new double[0], new double[0]);

  private final GridLayout layout;
  private final double[] moments;
  private final double totalWeight;
  private final CellCoupling alongX;
  private final CellCoupling alongY;
  private final AtomicReferenceArray<@Nullable Page> pages;

  /** {@code ofAll} are the moments of all the samples. */
  public GaussianGrid(GridMoments ofAll) {
    layout = ofAll.layout;
    moments = ofAll.values;
    totalWeight = ofAll.totalWeight;
    alongX = new CellCoupling(layout.cellWidth(0), layout.order);
    alongY = new CellCoupling(layout.cellWidth(1), layout.order);
    pages = new AtomicReferenceArray<>(layout.pages.size());
  }

  /** A reader for one thread. */
  public Reader reader() {
    return new Reader();
  }

  /** Looks up one query after another. */
  public final class Reader {
    private final GridLayout.Place place = layout.new Place();
    private final double logTotalWeight = Math.log(totalWeight);

    /**
     * log(Σ weight × profile − ownWeight) at the point that starts at {@code points[at]}, or NaN if
     * the grid cannot give it within half the tolerance.
     */
    public double logSum(double[] points, int at, double ownWeight) {
      Page page = place.moveTo(points, at) ? page(place.page) : AT_THE_MARGIN;
      if (page.series().length == 0) {
        return Double.NaN;
      }
      double[] series = page.series();
      double mean = -ownWeight / totalWeight;
      for (int j = 0, row = place.firstCoefficient(); j < layout.order; j++, row += layout.side) {
        double alongRow = 0;
        for (int i = 0; i < layout.order; i++) {
          alongRow += series[row + i] * place.basisX[i];
        }
        mean += alongRow * place.basisY[j];
      }
      double error = page.errors()[place.cellY * CELLS + place.cellX];
      boolean covered = error <= mean * layout.spec.tolerance() / 2;
      return covered ? Math.log(mean) + logTotalWeight : Double.NaN;
    }
  }

  private Page page(int number) {
    Page page = pages.get(number);
    if (page == null) {
      double[][] around = momentsAround(number);
      page = around == null ? AT_THE_MARGIN : new Page(convolve(around), errors(around));
      pages.set(number, page);
    }
    return page;
  }

  /** The moments of the nine pages as one matrix; null if one of them is not in the layout. */
  private double @Nullable [][] momentsAround(int number) {
    int side = layout.side;
    double[] keys = layout.pages.points();
    double[][] around = new double[3 * side][3 * side];
    for (int y = 0; y < 3; y++) {
      for (int x = 0; x < 3; x++) {
        double[] key = {keys[2 * number] + x - 1, keys[2 * number + 1] + y - 1};
        int source = layout.pages.find(key, 0);
        if (source < 0) {
          return null;
        }
        for (int row = 0; row < side; row++) {
          int from = source * layout.pageLength() + row * side;
          System.arraycopy(moments, from, around[y * side + row], x * side, side);
        }
      }
    }
    return around;
  }

  private double[] convolve(double[][] around) {
    double[][] rows = convolveAndTranspose(convolveAndTranspose(around, alongY), alongX);
    double[] series = new double[layout.pageLength()];
    for (int row = 0; row < layout.side; row++) {
      System.arraycopy(rows[row], 0, series, row * layout.side, layout.side);
    }
    return series;
  }

  /** Takes the rows of three pages to those of the middle one, whole rows at a time for SIMD. */
  private double[][] convolveAndTranspose(double[][] rows, CellCoupling coupling) {
    int order = layout.order;
    double[][] transposed = new double[rows[0].length][layout.side];
    for (int target = 0; target < layout.side; target++) {
      double[] sum = new double[rows[0].length];
      for (int distance = 0; distance <= 2 * REACH; distance++) {
        double[] factors = coupling.series[distance][target % order];
        for (int degree = 0; degree < order; degree++) {
          addMultiple(sum, factors[degree], rows[(target / order + distance) * order + degree]);
        }
      }
      for (int column = 0; column < sum.length; column++) {
        transposed[column][target] = sum[column];
      }
    }
    return transposed;
  }

  private static void addMultiple(double[] sum, double factor, double[] row) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * row[i];
    }
  }

  private double[] errors(double[][] around) {
    double[] errors = new double[CELLS * CELLS];
    for (int cell = 0; cell < errors.length; cell++) {
      errors[cell] = CellCoupling.BEYOND_REACH;
      for (int y = 0; y <= 2 * REACH; y++) {
        // A cell's moment of degree 0 is its weight.
        double[] row = around[(cell / CELLS + y) * layout.order];
        for (int x = 0; x <= 2 * REACH; x++) {
          double perWeight =
              alongX.errors[x] * alongY.peaks[y]
                  + (alongX.peaks[x] + alongX.errors[x]) * alongY.errors[y];
          errors[cell] += row[(cell % CELLS + x) * layout.order] * perWeight;
        }
      }
    }
    return errors;
  }
}
