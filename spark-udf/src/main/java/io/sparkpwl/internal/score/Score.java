package io.sparkpwl.internal.score;

/** What a scored column holds. */
public enum Score {
  DENSITY,
  LOG_DENSITY,
  CDF,
  /** It is asked for alone, with the probability in the place of the point. */
  QUANTILE
}
