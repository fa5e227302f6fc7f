package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;

/**
 * All that relates the user's coordinates to the kernel's. The summing code sees only points and
 * the {@link SumSpec} that this gives it.
 */
public final class Geometry implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  public static final double MIN_BANDWIDTH = SumSpec.MIN_UNIT;
  public static final double MAX_BANDWIDTH = SumSpec.MAX_UNIT;

  private final double[] bandwidths;

  /** Flat space, with a bandwidth for each column. */
  public Geometry(double... bandwidths) {
    this.bandwidths = bandwidths.clone();
  }

  public static boolean isBandwidth(double h) {
    return h >= MIN_BANDWIDTH && h <= MAX_BANDWIDTH;
  }

  public int dimensions() {
    return bandwidths.length;
  }

  public double[] bandwidths() {
    return bandwidths.clone();
  }

  public SumSpec spec(DensityKernel kernel, double tolerance) {
    return new SumSpec(kernel, bandwidths, tolerance);
  }

  /** log K(0), which turns a mean of profiles into a density in the user's units. */
  public double logPeak(DensityKernel kernel) {
    double logPeak = kernel.logPeak(dimensions());
    for (double bandwidth : bandwidths) {
      logPeak -= Math.log(bandwidth);
    }
    return logPeak;
  }
}
