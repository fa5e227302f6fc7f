package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Designs a uniform interpolant for a function that is known to be smooth. Unlike a centred or
 * optimized table, that is monotone and in range wherever its function is, and keeps a relative
 * error in the tails.
 *
 * @param ofOffset the function of x - lo, which keeps knots exact on an interval far from 0
 * @param relativeTolerance infinite if there is none
 */
record SmoothDesign(
    DoubleUnaryOperator ofOffset,
    double lo,
    double hi,
    double tolerance,
    double relativeTolerance) {
  /** The share of each tolerance that the table uses. The rest is for a GPU's texture unit. */
  private static final double ERROR_SHARE = 0.5;

  /** A smooth function errs most at a segment's middle, to well within this factor. */
  private static final double OFF_MIDDLE = 1.01;

  /** The smallest value whose relative error is promised. */
  private static final double SMALLEST = 1e-300;

  private static final int FEWEST_SEGMENTS = 256;

  /** A table, its measured error, and how many times too large the worse of its errors is. */
  record Trial(Table table, double maxError, double excess) {}

  /**
   * The table that meets both tolerances; empty if it needs more than {@code mostSegments}.
   *
   * @param first a trial whose segments are narrow enough to see every feature
   */
  Optional<Lookup> refine(Trial first, int mostSegments, Symmetry symmetry) {
    Trial trial = first;
    do {
      // The error is h² |f''| / 8, so one measurement tells the width that the tolerance needs.
      double segments = trial.table().segments() * 1.002 * Math.sqrt(trial.excess());
      if (!(segments <= mostSegments)) {
        return Optional.empty();
      }
      trial = trial(Math.max(FEWEST_SEGMENTS, 16 * (int) Math.ceil(segments / 16)));
    } while (trial.excess() > 1);
    // Two relative errors multiply, so a backend's share is a little under what is left.
    double slack = 0.99 * (1 - ERROR_SHARE) * relativeTolerance;
    return Optional.of(
        new Lookup(trial.table().withAccuracy(tolerance, trial.maxError()), symmetry, slack));
  }

  Trial trial(int segments) {
    double[] offsets = Grid.knots(0, hi - lo, segments);
    double[] values = Arrays.stream(offsets).map(ofOffset).toArray();
    double absolute = 0;
    double relative = 0;
    for (int i = 0; i < segments; i++) {
      double exact = ofOffset.applyAsDouble((offsets[i] + offsets[i + 1]) / 2);
      double error = OFF_MIDDLE * Math.abs(values[i] / 2 + values[i + 1] / 2 - exact);
      absolute = Math.max(absolute, error);
      relative = Math.max(relative, error / Math.max(SMALLEST, Math.abs(exact)));
    }
    double excess = Math.max(absolute / tolerance, relative / relativeTolerance) / ERROR_SHARE;
    return new Trial(Table.uniform(lo, hi, values), absolute, excess);
  }
}
