package io.sparkpwl.design;

/** Where a table's knots go. */
public enum Partition {
  /** Equally spaced: the fastest lookup. */
  UNIFORM,
  /**
   * Dense where the function bends: the fewest segments. The density is |f''|^(2/5) for an L2
   * design, and |f''|^(1/2) for a design to a tolerance.
   */
  OPTIMIZED
}
