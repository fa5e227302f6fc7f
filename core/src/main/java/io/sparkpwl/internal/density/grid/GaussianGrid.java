package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.Backend;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntToDoubleFunction;

/**
 * The Gaussian sum in a few dimensions at O(1) for a sample and for a query: each sample is spread
 * over a window of nodes, and each query gathers from its own. {@link GridAxis} has the method. A
 * query gets no answer unless a bound on its error is within the tolerance. Threads share a grid.
 */
public final class GaussianGrid {
  /** The share of the tolerance for the bound. What is left covers rounding. */
  private static final double BOUND_SHARE = 0.9;

  private final GridSums sums;
  private final GridLayout layout;
  private final WindowLoss loss;

  /** For each query page, made when a query first falls on it. */
  private final AtomicReferenceArray<double[]> losses;

  /** {@code ofAll} are the sums of all the samples. */
  public GaussianGrid(GridSums ofAll) {
    sums = ofAll;
    layout = ofAll.layout;
    loss = new WindowLoss(ofAll);
    losses = new AtomicReferenceArray<>(layout.queryPages.size());
  }

  /**
   * For each query, log(Σ weight × profile − its own weight), or NaN for no answer. Its error is
   * within the tolerance of the sum and the query's floor, which is a mean profile.
   */
  public double[] logSums(
      double[] queries, double[] ownWeights, IntToDoubleFunction floors, Backend backend) {
    double[] logSums = new double[ownWeights.length];
    Arrays.fill(logSums, Double.NaN);
    if (!layout.isEmpty()) {
      Windows windows = new Windows(layout, layout.queryPages, queries, backend);
      for (int page = windows.nextPage(); page >= 0; page = windows.nextPage()) {
        windows.patch.read(sums.nodes);
        answer(windows, lossesOn(page), ownWeights, floors, logSums);
      }
    }
    return logSums;
  }

  private void answer(
      Windows windows,
      double[] lossByBin,
      double[] ownWeights,
      IntToDoubleFunction floors,
      double[] logSums) {
    double spacingError = GridLayout.SPACING_SHARE * layout.spec.tolerance();
    double allowed = BOUND_SHARE * layout.spec.tolerance();
    double logTotalWeight = Math.log(sums.totalWeight);
    for (int query = windows.nextPoint(); query >= 0; query = windows.nextPoint()) {
      double found = windows.gather();
      double error = (spacingError * found + lossByBin[windows.bin()]) / (1 - spacingError);
      double others = found - ownWeights[query] / sums.totalWeight;
      if (error <= allowed * (others - error + floors.applyAsDouble(query))) {
        logSums[query] = Math.log(others) + logTotalWeight;
      }
    }
  }

  private double[] lossesOn(int page) {
    double[] known = losses.get(page);
    if (known == null) {
      known = loss.onPage(page);
      losses.set(page, known);
    }
    return known;
  }
}
