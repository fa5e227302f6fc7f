package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * Samples a function until the polyline through the samples can stand in for it. Each round asks
 * for all its points at once, since a round may be a trip to another process.
 */
final class Survey {
  /** The share of the tolerance that the function may stray from the polyline. */
  static final double STRAY_SHARE = 0.25;

  private static final int MAX_SAMPLES = 12 * Table.MAX_SEGMENTS;
  private static final int MAX_PIECES = 16;

  /** A round with few gaps to split takes this many points anyway, to need fewer rounds. */
  private static final int SMALLEST_ROUND = 1 << 14;

  /** Before a round this large, it is worth asking whether the function can be tabulated at all. */
  private static final int LARGE_ROUND = 1 << 19;

  private Survey() {}

  /** Splits gaps until every allowance is within its share of the tolerance. */
  static Samples refine(Samples samples, double tolerance) {
    while (true) {
      requirePrecision(samples, tolerance);
      int[] pieces = piecesPerGap(samples, tolerance);
      long wanted = 0;
      for (int count : pieces) {
        wanted += Math.max(0, count - 1);
      }
      if (wanted == 0) {
        return samples;
      }
      if (wanted > LARGE_ROUND) {
        Singularities.refuseAt(samples, samples.worstGap(), tolerance);
        if (samples.x.length + wanted > MAX_SAMPLES
            || MinimaxFit.estimateSegments(samples, tolerance) > 2.0 * Table.MAX_SEGMENTS) {
          throw tooManySegments(samples, tolerance);
        }
      }
      double[] x = interiorPoints(samples, pieces);
      samples = samples.plus(x, samples.target.sample(x));
    }
  }

  /** The refusal of a tolerance that needs more than {@link Table#MAX_SEGMENTS}. */
  static DesignException tooManySegments(Samples samples, double tolerance) {
    double excess = MinimaxFit.estimateSegments(samples, tolerance) / Table.MAX_SEGMENTS;
    return new DesignException(
        Reason.TOO_TIGHT,
        String.format(
            Locale.ROOT,
            "A tolerance of %s needs more than %d segments; the function bends most near x = %s."
                + " Narrow the interval, or loosen the tolerance: the tightest that can be had is"
                + " about %.1e.",
            tolerance,
            Table.MAX_SEGMENTS,
            samples.x[samples.worstGap()],
            tolerance * 2 * Math.max(1, excess * excess)));
  }

  private static void requirePrecision(Samples samples, double tolerance) {
    double tightest = samples.rounding() / (STRAY_SHARE / 2);
    if (tolerance >= tightest) {
      return;
    }
    Singularities.refuseAt(samples, samples.worstGap(), Math.max(tolerance, tightest));
    if (MinimaxFit.estimateSegments(samples, tightest) > Table.MAX_SEGMENTS) {
      throw tooManySegments(samples, tolerance);
    }
    throw new DesignException(
        Reason.TOO_TIGHT,
        String.format(
            Locale.ROOT,
            "The function reaches %.3g at x = %s, where doubles are too coarse for a tolerance of"
                + " %s. Narrow the interval, scale the function down, or loosen the tolerance: the"
                + " tightest that can be had is about %.1e.",
            samples.y[samples.peak()],
            samples.x[samples.peak()],
            tolerance,
            2 * tightest));
  }

  /** Into how many pieces each gap goes; 0 for one that is fine as it is. */
  private static int[] piecesPerGap(Samples samples, double tolerance) {
    double limit = STRAY_SHARE * tolerance;
    int[] pieces = new int[samples.gaps()];
    int failing = 0;
    int worstPoint = -1;
    for (int j = 0; j < pieces.length; j++) {
      if (samples.bend[j] <= limit) {
        continue;
      }
      if (Singularities.isPoint(samples, j)) {
        worstPoint = worstPoint < 0 || samples.bend[j] > samples.bend[worstPoint] ? j : worstPoint;
      } else {
        pieces[j] =
            (int) Math.min(MAX_PIECES, Math.ceil(1.05 * Math.sqrt(samples.bend[j] / limit)));
        failing++;
      }
    }
    if (worstPoint >= 0) {
      // The flanks of a pole are steep enough to pass for jumps, so its tip is looked at first.
      Singularities.refuseAt(samples, samples.worstGap(), tolerance);
      Singularities.refuseAt(samples, worstPoint, tolerance);
    }
    int least = Math.min(1024, SMALLEST_ROUND / Math.max(1, failing));
    for (int j = 0; j < pieces.length; j++) {
      pieces[j] = pieces[j] == 0 ? 0 : Math.max(pieces[j], least);
    }
    return pieces;
  }

  private static double[] interiorPoints(Samples samples, int[] pieces) {
    DoubleStream.Builder points = DoubleStream.builder();
    for (int j = 0; j < pieces.length; j++) {
      if (pieces[j] > 0) {
        double[] ends = Points.even(samples.target, samples.x[j], samples.x[j + 1], pieces[j]);
        for (int k = 1; k < ends.length - 1; k++) {
          points.add(ends[k]);
        }
      }
    }
    return points.build().toArray();
  }
}
