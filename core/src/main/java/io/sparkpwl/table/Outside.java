package io.sparkpwl.table;

/**
 * What a {@link Table} gives for an argument outside its interval, or in a gap. NaN always gives
 * NaN.
 */
public enum Outside {
  /** An error that names the argument and the interval. */
  ERROR,
  /** NULL in SQL, and NaN from {@link Table#applyAsDouble}. */
  NULL,
  /** The value at the nearest argument that has one. */
  CLAMP
}
