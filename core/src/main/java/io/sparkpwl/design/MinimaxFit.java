package io.sparkpwl.design;

import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.BitSet;
import java.util.Optional;

/**
 * Fits tables to surveyed samples within a largest error, without calling the function again. A
 * centred segment of width h errs by h² |f''| / 16, so knots get the density |f''|^(1/2).
 */
final class MinimaxFit {
  /** The share of the tolerance that a table may use. The rest is for a GPU's texture unit. */
  static final double ERROR_SHARE = 0.75;

  /** Splitting at the furthest sample finds kinks, but can crawl; later rounds halve as well. */
  private static final int ROUNDS_BEFORE_HALVING = 4;

  /** Noise passes for curvature and so inflates an optimized table: a uniform one starts lower. */
  private static final int HEAD_START = 16;

  /** Past this many sizes the error is not falling as the square, and the sizes grow faster. */
  private static final int CAREFUL_SIZES = 8;

  private final Samples samples;
  private final double tolerance;
  private final double budget;

  MinimaxFit(Samples samples, double tolerance) {
    this.samples = samples;
    this.tolerance = tolerance;
    this.budget = ERROR_SHARE * tolerance - samples.rounding();
  }

  /** The segments that a large table needs: ∫|f''|^(1/2) / √(16 × error). */
  static double estimateSegments(Samples samples, double tolerance) {
    double mass = 0;
    for (double bend : samples.allowance) {
      mass += mass(bend);
    }
    return mass / Math.sqrt(16 * (ERROR_SHARE - Survey.STRAY_SHARE) * tolerance);
  }

  /** A cell's part of ∫|f''|^(1/2). */
  private static double mass(double bend) {
    return Math.sqrt(2 * bend);
  }

  /** The table with knots where they are needed; empty if it would have too many. */
  Optional<Table> optimized() {
    BitSet chosen = equidistributed();
    for (int round = 0;
        round < Budget.KNOT_ROUNDS && chosen.cardinality() - 1 <= Table.MAX_SEGMENTS;
        round++) {
      Budget.heedInterrupt();
      int[] points = chosen.stream().toArray();
      double[] knots = chosen.stream().mapToDouble(i -> samples.x[i]).toArray();
      Residuals residuals = new Residuals(samples, knots, 0);
      if (residuals.maxError() <= budget) {
        return Optional.of(stated(Table.of(knots, residuals.centredValues()), residuals));
      }
      for (int knot = 0; knot < knots.length; knot++) {
        if (residuals.errorAt(knot) > budget) {
          int segment = residuals.worseSegmentAt(knot);
          chosen.set(residuals.furthestSample(segment));
          if (round >= ROUNDS_BEFORE_HALVING) {
            chosen.set((points[segment] + points[segment + 1]) >>> 1);
            chosen.set((points[Math.max(0, knot - 1)] + points[knot]) >>> 1);
            chosen.set((points[Math.min(knots.length - 1, knot + 1)] + points[knot]) >>> 1);
          }
        }
      }
      if (round >= ROUNDS_BEFORE_HALVING && chosen.cardinality() == knots.length) {
        break;
      }
    }
    return Optional.empty();
  }

  private BitSet equidistributed() {
    BitSet chosen = new BitSet();
    chosen.set(0);
    double mass = 0;
    for (int cell = 0; cell < samples.cells(); cell++) {
      double more = mass(samples.bend[cell]);
      // Aiming a little low saves splitting segments that only just fail.
      if ((mass + more) * (mass + more) / 16 + samples.allowance[cell] > 0.96 * budget) {
        chosen.set(cell);
        mass = 0;
      }
      mass += more;
    }
    chosen.set(samples.cells());
    return chosen;
  }

  /**
   * The table with equally spaced knots; empty if it needs more than {@code most} segments.
   *
   * @param optimized the size of the optimized table
   */
  Optional<Table> uniform(int optimized, int most) {
    Target target = samples.target;
    boolean evenSteps = target.domain() instanceof Domain.Multiples;
    double wanted = Math.max(1, optimized / HEAD_START);
    for (int size = 0; size < Budget.SIZES; size++) {
      Budget.heedInterrupt();
      // With a knot at every value, there is no error left to reduce.
      boolean everyValue = evenSteps && wanted >= target.steps() / 2 && target.steps() <= most;
      int segments = (int) (everyValue ? target.steps() : Math.min(wanted, most));
      double[] offsets = Grid.knots(0, target.span(), segments);
      Residuals residuals = new Residuals(samples, offsets, target.lo());
      if (residuals.maxError() <= budget) {
        Table table = Table.uniform(target.lo(), target.hi(), residuals.centredValues());
        // The position of a steep function's argument can round by more than the budget.
        return samples.maxError(table) <= budget + samples.rounding()
            ? Optional.of(stated(table, residuals))
            : Optional.empty();
      }
      double needed = segments * Math.sqrt(residuals.maxError() / budget);
      if (everyValue || (needed > most && !(evenSteps && target.steps() <= most))) {
        break;
      }
      wanted = Math.ceil(needed * (1 + Math.scalb(0.02, Math.max(0, size - CAREFUL_SIZES))));
    }
    return Optional.empty();
  }

  private Table stated(Table table, Residuals residuals) {
    return table.withAccuracy(tolerance, residuals.maxError() + samples.rounding());
  }
}
