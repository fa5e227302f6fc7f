package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.backend.DensityKernel;
import java.util.Arrays;

/** The rules of thumb for a kernel's standard deviation in each column. */
public enum BandwidthRule {
  SCOTT,
  SILVERMAN;

  /** One bandwidth for each column; 0 for a constant one, and NaN for a single row. */
  public double[] bandwidths(DensityKernel kernel, Moments moments, boolean frequency) {
    int d = moments.dimensions();
    double n = moments.sampleSize(frequency) * (this == SILVERMAN ? (d + 2) / 4.0 : 1);
    double factor = Math.pow(n, -1.0 / (d + 4)) / kernel.standardDeviation(d);
    double[] bandwidths = new double[d];
    Arrays.setAll(bandwidths, column -> factor * moments.standardDeviation(column, frequency));
    return bandwidths;
  }
}
