package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.SampleBuffer;

/**
 * Rows on their way to a density, gathered in one pass and merged in any order. It holds each
 * distinct row, so rows too many for that take two passes: a {@link RowTally} for the fit, and then
 * the fit's own buffer.
 */
public final class Summary {
  private final RowTally tally;
  private final SampleBuffer rows;

  public Summary(int dimensions) {
    tally = new RowTally(dimensions);
    rows = new SampleBuffer(dimensions);
  }

  /** Adds any row. A missing value is NaN. */
  public void add(double[] point, double weight) {
    if (tally.add(point, weight)) {
      rows.add(point, 0, weight);
    }
  }

  public Summary merge(Summary that) {
    tally.merge(that.tally);
    rows.add(that.rows.toSamples());
    return this;
  }

  public RowTally tally() {
    return tally;
  }

  public Density fit(DensityOptions options) throws Unfittable {
    DensityFit fit = options.fit(tally);
    if (!fit.isBinned()) {
      return withFit(fit);
    }
    SampleBuffer bins = fit.newBuffer();
    bins.add(rows.toSamples());
    return Density.of(fit, bins.toSamples());
  }

  /** The rows, just as they are, as the samples of a fit that was made before. */
  public Density withFit(DensityFit fit) {
    return Density.of(fit, rows.toSamples());
  }
}
