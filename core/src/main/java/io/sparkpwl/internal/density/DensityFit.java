package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;

/** A fitted density but for its samples: what to sum, and how a sum becomes a score. */
public final class DensityFit implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final Geometry geometry;
  private final SumSpec spec;
  private final double tolerance;
  private final RowWeights weights;
  private final boolean binned;
  private final double logPeak;
  private final double logWeight;

  /** With {@code binned}, bins stand for the dense rows, which then cannot be left out. */
  public DensityFit(
      DensityKernel kernel,
      Geometry geometry,
      double tolerance,
      RowWeights weights,
      boolean binned) {
    this.geometry = geometry;
    this.tolerance = tolerance;
    this.weights = weights;
    this.binned = binned;
    spec = geometry.spec(kernel, tolerance);
    logPeak = geometry.logPeak(kernel);
    logWeight = Math.log(weights.total());
  }

  public Geometry geometry() {
    return geometry;
  }

  public SumSpec spec() {
    return spec;
  }

  /** That of the scores. The spec may ask more of the sums. */
  public double tolerance() {
    return tolerance;
  }

  public RowWeights weights() {
    return weights;
  }

  public boolean isBinned() {
    return binned;
  }

  /** An empty buffer for this density's rows. */
  public SampleBuffer newBuffer() {
    return binned ? SampleBuffer.binned(spec) : new SampleBuffer(spec.dimensions());
  }

  public double logDensity(Sums sums, int query) {
    double own = sums.leftOut(query);
    return sums.logSum(query) - (own == 0 ? logWeight : Math.log(weights.without(own))) + logPeak;
  }

  public double cdf(Sums sums, int query) {
    return Math.min(1, Math.max(0, sums.below(query) / weights.without(sums.leftOut(query))));
  }
}
