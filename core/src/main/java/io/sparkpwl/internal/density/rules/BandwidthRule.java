package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.backend.DensityKernel;

/** The ways to choose a bandwidth from the rows. */
public enum BandwidthRule {
  SCOTT,
  SILVERMAN,

  /** {@link SheatherJones}. */
  SJ,

  /** The multiple of Scott's bandwidths with the best leave-one-out likelihood. */
  CV;

  /** What a rule of thumb multiplies a standard deviation by; Scott's for the other rules. */
  public double factor(DensityKernel kernel, int dimensions, double rows) {
    double n = rows * (this == SILVERMAN ? (dimensions + 2) / 4.0 : 1);
    return Math.pow(n, -1.0 / (dimensions + 4)) / kernel.standardDeviation(dimensions);
  }
}
