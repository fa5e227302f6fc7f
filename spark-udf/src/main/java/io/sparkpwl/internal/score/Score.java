package io.sparkpwl.internal.score;

/** What a scored column holds. */
public enum Score {
  DENSITY,
  LOG_DENSITY,
  CDF,
  /** It is asked for alone, with the probability in the place of the point. */
  QUANTILE;

  public double of(double logDensity, double cdf) {
    return this == DENSITY ? Math.exp(logDensity) : this == CDF ? cdf : logDensity;
  }
}
