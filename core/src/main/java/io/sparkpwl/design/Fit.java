package io.sparkpwl.design;

/** How an L2 design chooses the values at its knots. */
public enum Fit {
  /** The function's own values. */
  INTERPOLATION,
  /** The values of least L2 error, which is about √6 times smaller than the interpolant's. */
  PROJECTION
}
