package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.table.Table;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Designs a built-in's table as a uniform interpolant. Unlike a centred or optimized table, that is
 * monotone and in range wherever its function is, and keeps a relative error in the tails.
 */
record BuiltInDesign(BuiltIn function, Symmetry symmetry, DoubleUnaryOperator reach) {
  /** The share of each tolerance that the table uses. The rest is for a GPU's texture unit. */
  private static final double ERROR_SHARE = 0.5;

  /** A smooth function errs most at a segment's middle, to well within this factor. */
  private static final double OFF_MIDDLE = 1.01;

  private static final int TRIAL_SEGMENTS = 4096;
  private static final int FEWEST_SEGMENTS = 256;

  private record Trial(Table table, double absolute, double relative) {}

  Lookup toTolerance(double tolerance) {
    Trial trial = interpolate(TRIAL_SEGMENTS, tolerance);
    double tightest = tightest(trial);
    if (!(tolerance >= tightest)) {
      throw new IllegalArgumentException(
          "A tolerance of %s needs more than %d segments for %s. The tightest that can be had is %s."
              .formatted(tolerance, Table.MAX_SEGMENTS, function.sqlName(), tightest));
    }
    do {
      // The error is h² |f''| / 8, so one measurement tells the width that the tolerance needs.
      double segments = trial.table().segments() * 1.002 * Math.sqrt(excess(trial, tolerance));
      trial =
          interpolate(Math.max(FEWEST_SEGMENTS, 16 * (int) Math.ceil(segments / 16)), tolerance);
    } while (excess(trial, tolerance) > 1);
    // Two relative errors multiply, so the backend's share is a little under what is left.
    double slack = 0.99 * (1 - ERROR_SHARE) * function.family().relativeTolerance(tolerance);
    return new Lookup(trial.table().withAccuracy(tolerance, trial.absolute()), symmetry, slack);
  }

  /** How many times too large the worse of the two errors is. */
  private double excess(Trial trial, double tolerance) {
    double relativeTolerance = function.family().relativeTolerance(tolerance);
    double relative =
        Double.isInfinite(relativeTolerance) ? 0 : trial.relative() / relativeTolerance;
    return Math.max(trial.absolute() / tolerance, relative) / ERROR_SHARE;
  }

  private double tightest(Trial trial) {
    double small = 1e-12;
    double shrink = (double) trial.table().segments() / Table.MAX_SEGMENTS;
    double tolerance = 1.05 * small * excess(trial, small) * shrink * shrink;
    return new BigDecimal(tolerance).round(new MathContext(2, RoundingMode.UP)).doubleValue();
  }

  private Trial interpolate(int segments, double tolerance) {
    double hi = reach.applyAsDouble(tolerance);
    double lo = symmetry == Symmetry.NONE ? -hi : 0;
    double[] knots = Table.uniform(lo, hi, new double[segments + 1]).knots();
    Table table = Table.uniform(lo, hi, Arrays.stream(knots).map(this::exact).toArray());
    double absolute = 0;
    double relative = 0;
    for (int i = 0; i < segments; i++) {
      double middle = (knots[i] + knots[i + 1]) / 2;
      double exact = exact(middle);
      double error = Math.abs(table.lookup(middle) - exact);
      absolute = Math.max(absolute, error);
      relative = Math.max(relative, error / Math.abs(exact));
    }
    return new Trial(table, OFF_MIDDLE * absolute, OFF_MIDDLE * relative);
  }

  private double exact(double argument) {
    return function.standard(function.family().standardX(argument));
  }
}
