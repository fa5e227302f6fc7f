package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.internal.table.Octaves;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Designs an interpolant for a function that is known to be smooth. Unlike a centred or optimized
 * table, that is monotone and in range wherever its function is, and keeps a relative error in the
 * tails. It calls the function about twice for each segment, so it is far quicker than a {@code
 * Designer}.
 */
final class SmoothDesign {
  /** The share of each tolerance that the table uses. The rest is for a GPU's texture unit. */
  private static final double ERROR_SHARE = 0.5;

  /** A smooth function errs most at a segment's middle, to well within this factor. */
  private static final double OFF_MIDDLE = 1.01;

  private static final int FEWEST_SEGMENTS = 256;

  /** A table, and how many times too large its error is. If it is not, the table states it. */
  record Trial(Table table, double excess) {}

  private final DoubleUnaryOperator function;
  private final double lo;
  private final double hi;
  private final Promise promise;

  /** 0 for a uniform table. */
  private final int octaves;

  private SmoothDesign(
      DoubleUnaryOperator function, double lo, double hi, Promise promise, int octaves) {
    this.function = function;
    this.lo = lo;
    this.hi = hi;
    this.promise = promise;
    this.octaves = octaves;
  }

  /** With equal segments, for a function of x - lo: that keeps knots exact far from 0. */
  static SmoothDesign uniform(DoubleUnaryOperator ofOffset, double lo, double hi, Promise promise) {
    return new SmoothDesign(ofOffset, lo, hi, promise, 0);
  }

  /**
   * With as many segments in each octave, for a function like a power or a logarithm of x.
   *
   * @param lo a power of two, as is {@code hi}
   */
  static SmoothDesign byOctave(
      DoubleUnaryOperator function, double lo, double hi, Promise promise) {
    return new SmoothDesign(function, lo, hi, promise, Math.getExponent(hi) - Math.getExponent(lo));
  }

  /**
   * The table that meets the promise; empty if it needs more than {@code mostSegments}.
   *
   * @param first a trial whose segments are narrow enough to see every feature
   */
  Optional<Lookup> refine(Trial first, int mostSegments, Symmetry symmetry) {
    Trial trial = first;
    do {
      // The error is h² |f''| / 8, so one measurement tells the width that the tolerance needs.
      double segments = trial.table().segments() * 1.002 * Math.sqrt(trial.excess());
      if (!(segments <= largestUpTo(mostSegments))) {
        return Optional.empty();
      }
      trial = trial(Math.max(FEWEST_SEGMENTS, (int) Math.ceil(segments)));
    } while (trial.excess() > 1);
    // Two relative errors multiply, so a backend's share is a little under what is left.
    double slack = 0.99 * (1 - ERROR_SHARE) * promise.relativeCap();
    return Optional.of(new Lookup(trial.table(), symmetry, slack));
  }

  /** The largest size that a table can have, up to this one. */
  int largestUpTo(int segments) {
    return octaves == 0 ? segments : octaves * Integer.highestOneBit(segments / octaves);
  }

  /** Measures a table of at least this size. */
  Trial trial(int segments) {
    double[] x =
        octaves == 0
            ? Grid.knots(0, hi - lo, (segments + 15) / 16 * 16)
            : Octaves.knots(
                lo, hi, Math.max(1, 2 * Integer.highestOneBit((segments - 1) / octaves)));
    double[] values = Arrays.stream(x).map(function).toArray();
    double maxError = 0;
    double share = 0;
    double relative = 0;
    for (int i = 0; i + 1 < x.length; i++) {
      double exact = function.applyAsDouble(x[i] / 2 + x[i + 1] / 2);
      double error = OFF_MIDDLE * Math.abs(values[i] / 2 + values[i + 1] / 2 - exact);
      maxError = Math.max(maxError, error);
      share =
          Math.max(share, error / Math.max(promise.tolerance(), promise.rtol() * Math.abs(exact)));
      relative = Math.max(relative, error / Math.max(Promise.SMALLEST, Math.abs(exact)));
    }
    Table table = octaves == 0 ? Table.uniform(lo, hi, values) : Table.of(x, values);
    double excess = Math.max(share, relative / promise.relativeCap()) / ERROR_SHARE;
    return new Trial(
        excess <= 1
            ? table.withAccuracy(promise.tolerance(), promise.rtol(), maxError, share)
            : table,
        excess);
  }
}
