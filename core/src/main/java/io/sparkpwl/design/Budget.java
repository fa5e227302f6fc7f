package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.concurrent.CancellationException;

/** How long each of the designer's loops may run. docs/tables.md states the same figures. */
final class Budget {
  /** Rounds of splitting cells, over all of a design's checks. */
  static final int SURVEY_ROUNDS = 64;

  /** The samples that a survey may hold. */
  static final int SAMPLES = 12 * Table.MAX_SEGMENTS;

  /** Rounds of zooming in on one place. Each gains five bits or more, of the 200 there can be. */
  static final int ZOOMS = 40;

  /** Rounds of zooming in on many places, to count the steps among them. */
  static final int NOISE_ZOOMS = 4;

  /** Rounds of adding knots to an optimized table. */
  static final int KNOT_ROUNDS = 64;

  /** Sizes tried for a uniform table, or for an L2 error. They grow ever faster. */
  static final int SIZES = 24;

  /** Checks of a table at fresh points. */
  static final int CHECKS = 4;

  /** Rounds of halving cells, to estimate f''. */
  static final int HALVINGS = 60;

  private Budget() {}

  /** Ends the design if its thread was interrupted, which it stays. */
  static void heedInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The table's design was interrupted.");
    }
  }
}
