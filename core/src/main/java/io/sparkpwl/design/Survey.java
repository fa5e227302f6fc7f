package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Samples a function until the polyline through the samples can stand in for it. Each round asks
 * for all its points at once, since a round may be a trip to another process.
 */
final class Survey {
  /** The share of the tolerance that the function may stray from the polyline. */
  static final double STRAY_SHARE = 0.25;

  private static final int MAX_PIECES = 16;

  /** A round with few cells to split takes this many points anyway, to need fewer rounds. */
  private static final int SMALLEST_ROUND = 1 << 16;

  /** Before a round this large, it is worth asking whether the function can be tabulated at all. */
  private static final int LARGE_ROUND = 1 << 19;

  /** So many rough points within {@link #NEARBY} of a cell's own widths are noise, not a step. */
  private static final int CROWD = 8;

  private static final int NEARBY = 4;

  /** A step is twice its bend, so unseen noise that bends less than this stays within tolerance. */
  private static final double HARMFUL_SHARE = 0.4;

  private final double tolerance;
  private int rounds;

  /** One design's survey, whose budget of rounds serves all its refinements. */
  Survey(double tolerance) {
    this.tolerance = tolerance;
  }

  /** Splits cells until every allowance is within its share of the tolerance. */
  Samples refine(Samples samples) {
    for (; ; rounds++) {
      requirePrecision(samples, tolerance);
      int[] pieces = piecesPerCell(samples, tolerance);
      long wanted = 0;
      for (int count : pieces) {
        wanted += Math.max(0, count - 1);
      }
      if (wanted == 0) {
        return samples;
      }
      // Shape is soon resolved, so a survey that goes on is asked again, ever more seldom.
      if (wanted > LARGE_ROUND / 4 || (rounds > 1 && Integer.bitCount(rounds) == 1)) {
        refuseNoise(samples, tolerance);
      }
      if (wanted > LARGE_ROUND) {
        Singularities.refuseAt(samples, samples.worstCell(), tolerance);
        if (MinimaxFit.estimateSegments(samples, tolerance) > 2.0 * Table.MAX_SEGMENTS) {
          throw tooManySegments(samples, tolerance);
        }
      }
      if (samples.x.length + wanted > Budget.SAMPLES) {
        throw tooManySegments(samples, tolerance);
      }
      if (rounds == Budget.SURVEY_ROUNDS) {
        throw unsettled(samples, tolerance);
      }
      double[] x = interiorPoints(samples, pieces);
      samples = samples.plus(x, samples.target.sample(x));
    }
  }

  private static void refuseNoise(Samples samples, double tolerance) {
    Optional<Noise> noise = Noise.in(samples, STRAY_SHARE * tolerance);
    if (noise.isPresent()) {
      double loosened = Math.max(noise.get().tolerated(), tightestThatFits(samples, tolerance));
      // No tolerance would cure a pole or a real jump, so that is named first.
      Singularities.refuseAt(samples, samples.worstCell(), loosened);
      throw noise.get().refusal("a tolerance of " + tolerance, loosened);
    }
  }

  private static DesignException unsettled(Samples samples, double tolerance) {
    int worst = samples.worstCell();
    Singularities.refuseAt(samples, worst, tolerance);
    Noise noise = new Noise(samples.bend[worst], samples.x[worst]);
    return noise.refusal("a tolerance of " + tolerance, noise.tolerated());
  }

  private static double tightestThatFits(Samples samples, double tolerance) {
    double excess = MinimaxFit.estimateSegments(samples, tolerance) / Table.MAX_SEGMENTS;
    return tolerance * 2 * Math.max(1, excess * excess);
  }

  /** The refusal of a tolerance that needs more than {@link Table#MAX_SEGMENTS}. */
  static DesignException tooManySegments(Samples samples, double tolerance) {
    return new DesignException(
        Reason.TOO_TIGHT,
        String.format(
            Locale.ROOT,
            "A tolerance of %s needs more than %d segments; the function bends most near x = %s."
                + " Narrow the interval, or loosen the tolerance: the tightest that can be had is"
                + " about %.1e.",
            tolerance,
            Table.MAX_SEGMENTS,
            samples.x[samples.worstCell()],
            tightestThatFits(samples, tolerance)));
  }

  private static void requirePrecision(Samples samples, double tolerance) {
    double tightest = samples.rounding() / (STRAY_SHARE / 2);
    if (tolerance >= tightest) {
      return;
    }
    Singularities.refuseAt(samples, samples.worstCell(), Math.max(tolerance, tightest));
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

  /** Into how many pieces each cell goes; 0 for one that is fine as it is. */
  private static int[] piecesPerCell(Samples samples, double tolerance) {
    double limit = STRAY_SHARE * tolerance;
    int[] pieces = new int[samples.cells()];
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
    if (worstPoint >= 0
        && samples.target.domain().isContinuum()
        && Singularities.isJump(samples.bend[worstPoint], tolerance)) {
      refuseNoise(samples, tolerance);
      // The flanks of a pole are steep enough to pass for jumps, so its tip is looked at first.
      Singularities.refuseAt(samples, samples.worstCell(), tolerance);
      Singularities.refuseAt(samples, worstPoint, tolerance);
    }
    if (!samples.target.domain().isContinuum()) {
      failing += splitAmidNoise(samples, HARMFUL_SHARE * tolerance, pieces);
    }
    int least = Math.min(1024, SMALLEST_ROUND / Math.max(1, failing));
    for (int j = 0; j < pieces.length; j++) {
      pieces[j] = pieces[j] == 0 ? 0 : Math.max(pieces[j], least);
    }
    return pieces;
  }

  /**
   * Among separate values, noise of any height can be tabulated, but only by seeing every value. A
   * cell in its midst that looks smooth does so by chance, and is split too.
   *
   * @return how many more cells are split
   */
  private static int splitAmidNoise(Samples samples, double limit, int[] pieces) {
    double[] x = samples.x;
    double[] rough =
        IntStream.range(0, pieces.length)
            .filter(j -> samples.bend[j] > limit && pieces[j] == 0)
            .mapToDouble(j -> x[j])
            .toArray();
    int more = 0;
    for (int j = 0; j < pieces.length && rough.length >= CROWD; j++) {
      double reach = NEARBY * (x[j + 1] - x[j]);
      int found = Arrays.binarySearch(rough, x[j] - reach);
      int last = (found < 0 ? ~found : found) + CROWD - 1;
      boolean crowded = last < rough.length && rough[last] <= x[j + 1] + reach;
      if (crowded && pieces[j] == 0 && !Singularities.isPoint(samples, j)) {
        pieces[j] = MAX_PIECES;
        more++;
      }
    }
    return more;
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
