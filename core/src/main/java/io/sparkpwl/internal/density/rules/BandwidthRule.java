package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.backend.DensityKernel;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The ways to choose a bandwidth from the rows. */
public enum BandwidthRule {
  SCOTT,
  SILVERMAN,

  /** {@link SheatherJones}. */
  SJ,

  /** The multiple of Scott's bandwidths with the best leave-one-out likelihood. */
  CV;

  /** As users write them. The first is the default. */
  public static List<String> names() {
    return Arrays.stream(values()).map(rule -> rule.name().toLowerCase(Locale.ROOT)).toList();
  }

  /** What a rule of thumb multiplies a standard deviation by; Scott's for the other rules. */
  public double factor(DensityKernel kernel, int dimensions, double rows) {
    double n = rows * (this == SILVERMAN ? (dimensions + 2) / 4.0 : 1);
    return Math.pow(n, -1.0 / (dimensions + 4)) / kernel.standardDeviation(dimensions);
  }
}
