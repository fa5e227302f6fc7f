package io.sparkpwl.design;

import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * Fits tables to surveyed samples within a largest error, without calling the function again. A
 * centred segment of width h errs by h² |f''| / 16, so knots get the density |f''|^(1/2), or
 * |f''/f|^(1/2) where the bound is relative.
 */
final class MinimaxFit {
  /** The share of the bound that a table may use. The rest is for a GPU's texture unit. */
  static final double ERROR_SHARE = 0.75;

  /** Splitting at the furthest sample finds kinks, but can crawl; later rounds halve as well. */
  private static final int ROUNDS_BEFORE_HALVING = 4;

  /** Noise passes for curvature and so inflates an optimized table: a uniform one starts lower. */
  private static final int HEAD_START = 16;

  /** Past this many sizes the error is not falling as the square, and the sizes grow faster. */
  private static final int CAREFUL_SIZES = 8;

  private final Samples samples;
  private final Bound bound;

  MinimaxFit(Samples samples, Bound bound) {
    this.samples = samples;
    this.bound = bound;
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
      Residuals residuals = new Residuals(samples, bound, knots, 0);
      if (residuals.excess() <= 1) {
        return listed(knots, residuals.centredValues()).map(table -> stated(table, residuals));
      }
      for (int knot = 0; knot < knots.length; knot++) {
        if (!residuals.holdsAt(knot)) {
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

  /** The table through these points, with its gaps strictly between those that have a value. */
  private static Optional<Table> listed(double[] knots, double[] values) {
    DoubleStream.Builder x = DoubleStream.builder();
    DoubleStream.Builder y = DoubleStream.builder();
    for (int k = 0; k < knots.length; k++) {
      x.add(knots[k]);
      y.add(values[k]);
      if (k + 1 < knots.length && !Double.isNaN(values[k])) {
        double slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]);
        // A flat segment of one double holds the value before a gap, or a step too steep for a
        // slope.
        if (!Double.isFinite(slope)) {
          x.add(Math.nextUp(knots[k]) + 0.0);
          y.add(values[k]);
        }
      }
    }
    double[] all = x.build().toArray();
    return all.length - 1 > Table.MAX_SEGMENTS
        ? Optional.empty()
        : Optional.of(Table.piecewise(all, y.build().toArray()));
  }

  private BitSet equidistributed() {
    BitSet chosen = new BitSet();
    chosen.set(0);
    double mass = 0;
    double height = 0;
    double allowed = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < samples.cells(); cell++) {
      if (samples.isInGap(cell)) {
        // Of a run of undefined points, the first and the last will do.
        chosen.set(
            cell,
            chosen.get(cell)
                || !Double.isNaN(samples.y[cell])
                || !Double.isNaN(samples.y[cell + 1]));
        chosen.set(cell + 1, !Double.isNaN(samples.y[cell]) || !Double.isNaN(samples.y[cell + 1]));
        mass = 0;
        height = 0;
        allowed = Double.POSITIVE_INFINITY;
        continue;
      }
      double more = mass(samples.bend[cell]);
      double here = ERROR_SHARE * bound.in(samples, cell);
      mass += more;
      height = Math.max(height, samples.height(cell));
      allowed = Math.min(allowed, here);
      // Aiming a little low saves splitting segments that only just fail.
      if (mass * mass / 16 + samples.allowance[cell] + Samples.rounding(height) > 0.96 * allowed) {
        chosen.set(cell);
        mass = more;
        height = samples.height(cell);
        allowed = here;
      }
    }
    chosen.set(samples.cells());
    return chosen;
  }

  /**
   * The table with equally spaced knots; empty if it needs a gap, or more than {@code most}
   * segments.
   *
   * @param optimized the size of the optimized table
   */
  Optional<Table> uniform(int optimized, int most) {
    if (Arrays.stream(samples.y).anyMatch(Double::isNaN)) {
      return Optional.empty();
    }
    Target target = samples.target;
    boolean evenSteps = target.domain() instanceof Domain.Multiples;
    double wanted = Math.max(1, optimized / HEAD_START);
    for (int size = 0; size < Budget.SIZES; size++) {
      Budget.heedInterrupt();
      // With a knot at every value, there is no error left to reduce.
      boolean everyValue = evenSteps && wanted >= target.steps() / 2 && target.steps() <= most;
      int segments = (int) (everyValue ? target.steps() : Math.min(wanted, most));
      double[] offsets = Grid.knots(0, target.span(), segments);
      Residuals residuals = new Residuals(samples, bound, offsets, target.lo());
      double excess = residuals.excess();
      if (excess <= 1) {
        Table table = Table.uniform(target.lo(), target.hi(), residuals.centredValues());
        // The position of a steep function's argument can round by more than the budget.
        return holds(table) ? Optional.of(stated(table, residuals)) : Optional.empty();
      }
      double needed = segments * Math.sqrt(excess);
      // A relative bound varies along a wide segment, which overstates the need.
      if (bound.rtol() > 0 && segments < optimized && !everyValue) {
        needed = Math.min(needed, optimized);
      }
      if (everyValue || (needed > most && !(evenSteps && target.steps() <= most))) {
        break;
      }
      wanted = Math.ceil(needed * (1 + Math.scalb(0.02, Math.max(0, size - CAREFUL_SIZES))));
    }
    return Optional.empty();
  }

  private boolean holds(Table table) {
    double left = Math.abs(table.lookup(samples.x[0]) - samples.y[0]);
    for (int j = 0; j < samples.cells(); j++) {
      double right = Math.abs(table.lookup(samples.x[j + 1]) - samples.y[j + 1]);
      if (Math.max(left, right) + samples.allowance[j] > ERROR_SHARE * bound.in(samples, j)) {
        return false;
      }
      left = right;
    }
    return true;
  }

  private Table stated(Table table, Residuals residuals) {
    return table.withAccuracy(bound.tolerance(), bound.rtol(), residuals.maxError(), ERROR_SHARE);
  }
}
