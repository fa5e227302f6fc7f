package io.sparkpwl.internal.density.grid;

import static io.sparkpwl.internal.density.grid.GridLayout.CELLS_PER_BIN;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * A bound on what a query's sum loses because windows end, as a share of the total weight.
 *
 * <p>A pair loses at most the sum, over the axes, of its loss along that axis times its profile
 * along the others. Each has a greatest value for a given distance in bins, so the bound is a
 * convolution of the bins' weights, taken one axis at a time.
 */
final class WindowLoss {
  private final GridLayout layout;
  private final Pages bins;

  /** Windows of points more than this many bins apart do not meet. */
  private final int reach;

  // By axis, and then by the distance in bins plus the reach.
  private final double[][] profiles;
  private final double[][] losses;

  /** The loss if all the weight were just out of reach. */
  private final double beyondReach;

  WindowLoss(GridSums sums) {
    layout = sums.layout;
    bins = sums.bins;
    reach = layout.width / CELLS_PER_BIN;
    profiles = new double[layout.axes.length][];
    losses = new double[layout.axes.length][];
    Arrays.setAll(profiles, k -> byBin(layout.axes[k]::greatestProfile));
    Arrays.setAll(losses, k -> byBin(layout.axes[k]::greatestLoss));
    beyondReach =
        Arrays.stream(layout.axes)
            .mapToDouble(axis -> axis.greatestProfile(layout.width + 1))
            .max()
            .orElseThrow();
  }

  private double[] byBin(IntToDoubleFunction byCell) {
    double[] greatest = new double[2 * reach + 1];
    for (int i = 0; i < greatest.length; i++) {
      for (int extra = 1 - CELLS_PER_BIN; extra < CELLS_PER_BIN; extra++) {
        double value = byCell.applyAsDouble((i - reach) * CELLS_PER_BIN + extra);
        greatest[i] = Math.max(greatest[i], value);
      }
    }
    return greatest;
  }

  /** The bound for each bin of one of the layout's query pages. */
  double[] onPage(int page) {
    int dimensions = layout.axes.length;
    int span = bins.side + 2 * reach;
    int[] first = new int[dimensions];
    int[] end = new int[dimensions];
    Arrays.fill(first, -reach);
    Arrays.fill(end, bins.side + reach);
    Patch around = new Patch(dimensions);
    around.moveTo(layout.queryPages.points(), page, first, end);
    around.read(bins);
    double[] whole = around.values;
    double[] lost = new double[0];
    for (int k = 0; k < dimensions; k++) {
      int length = whole.length / span * bins.side;
      int stride = around.strides[k];
      lost = convolve(lost, profiles[k], stride, new double[length]);
      convolve(whole, losses[k], stride, lost);
      whole = convolve(whole, profiles[k], stride, new double[length]);
    }
    // Along the other axes, a sum over nodes may exceed the profile by the error of the spacing.
    double excess = 1 + GridLayout.SPACING_SHARE * layout.spec.tolerance();
    for (int bin = 0; bin < lost.length; bin++) {
      lost[bin] = excess * (lost[bin] + beyondReach);
    }
    return lost;
  }

  /** Adds to {@code target}, which lacks the source's margins along the axis of this stride. */
  private double[] convolve(double[] source, double[] taps, int stride, double[] target) {
    int run = bins.side * stride;
    for (int from = 0, to = 0; from < source.length; from += run + 2 * reach * stride, to += run) {
      for (int tap = 0; tap < taps.length; tap++) {
        double factor = taps[tap];
        for (int i = 0, at = from + tap * stride; i < run; i++) {
          target[to + i] += factor * source[at + i];
        }
      }
    }
    return target;
  }
}
