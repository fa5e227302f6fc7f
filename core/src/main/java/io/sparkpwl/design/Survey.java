package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Samples a function until the polyline through the samples can stand in for it, outside its gaps.
 * Each round asks for all its points at once, since a round may be a trip to another process.
 */
@SuppressWarnings("ReferenceEquality") // Gaps gives back the same samples if it cuts nothing.
final class Survey {
  /** The share of the bound that the function may stray from the polyline. */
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

  private final Bound bound;
  private final Gaps gaps;
  private int rounds;

  /** One design's survey, whose budget of rounds serves all its refinements. */
  Survey(Target target, Bound bound) {
    this.bound = bound;
    this.gaps = new Gaps(target, bound);
  }

  /** Splits cells, or leaves them in gaps, until every allowance is within its share. */
  Samples refine(Samples samples) {
    for (; ; rounds++) {
      Budget.heedInterrupt();
      gaps.requireDefined(samples);
      samples = withoutHopeless(samples);
      int[] pieces = piecesPerCell(samples);
      long wanted = 0;
      for (int count : pieces) {
        wanted += Math.max(0, count - 1);
      }
      if (wanted == 0) {
        return samples;
      }
      if (rounds == Budget.SURVEY_ROUNDS) {
        throw unsettled(samples, pieces);
      }
      Samples fewer = withoutUnaffordable(samples, wanted);
      if (fewer != samples) {
        samples = fewer;
      } else {
        double[] x = interiorPoints(samples, pieces);
        samples = samples.plus(x, samples.target.sampleWhereDefined(x));
      }
    }
  }

  /** Leaves in gaps what no further splitting would help. */
  private Samples withoutHopeless(Samples all) {
    Samples held = firstBeyondDoubles(all) < 0 ? all : withinDoubles(gaps.cutSteepest(all));
    return gaps.cut(held, j -> misses(held, j) && gaps.isNarrow(held, j));
  }

  private Samples withinDoubles(Samples samples) {
    int beyond = firstBeyondDoubles(samples);
    if (beyond >= 0) {
      throw new Refusals(samples, bound).beyondDoubles(beyond);
    }
    return samples;
  }

  private int firstBeyondDoubles(Samples samples) {
    for (int j = 0; j < samples.cells(); j++) {
      if (Demand.isBeyondDoubles(samples, j, bound)) {
        return j;
      }
    }
    return -1;
  }

  /** Before a round of so many points, leaves noise and steep places in gaps, or refuses them. */
  private Samples withoutUnaffordable(Samples samples, long wanted) {
    boolean large = wanted > LARGE_ROUND / 4;
    // Shape is soon resolved, so a survey that goes on is asked again, ever more seldom.
    if (large || (rounds > 1 && Integer.bitCount(rounds) == 1)) {
      Optional<Noise> noise = Noise.in(samples, bound.times(STRAY_SHARE));
      // A little noise amid much shape is judged once the shape is out of the way.
      if (noise.isPresent() && (noise.get().widespread() || rounds > 2)) {
        // Without its function, a table is better off with steps than with a gap at an end.
        boolean cuts =
            samples.target.keepsFunction() || noise.get().isBeyondFollowing() || bound.rtol() > 0;
        Samples quiet = cuts ? gaps.cut(samples, j -> misses(samples, j)) : samples;
        if (quiet != samples) {
          return quiet;
        }
        if (noise.get().isBeyondFollowing()) {
          // A wave that is too fast for the probes passes for noise, amid slower ones that do not.
          Samples gentle = gaps.cutSteepest(samples);
          if (new Demand(gentle, bound).total() < new Demand(samples, bound).total() / 2) {
            return gentle;
          }
          throw new Refusals(samples, bound).noisy(noise.get());
        }
      }
    }
    if (large) {
      double segments = new Demand(samples, bound).total();
      if (gaps.isTooLarge(segments)) {
        Samples gentle = gaps.cutSteepest(samples);
        if (gentle != samples) {
          return gentle;
        }
      }
      if (wanted > LARGE_ROUND) {
        Singularities.refusePole(samples, bound.tolerance());
      }
      if (wanted > LARGE_ROUND && segments > 2.0 * Table.MAX_SEGMENTS) {
        throw new Refusals(samples, bound).tooManySegments();
      }
    }
    if (samples.x.length + wanted > Budget.SAMPLES) {
      throw new Refusals(samples, bound).tooManySegments();
    }
    return samples;
  }

  private DesignException unsettled(Samples samples, int[] pieces) {
    int worst = 0;
    for (int j = 0; j < pieces.length; j++) {
      worst =
          pieces[j] > 0 && (pieces[worst] == 0 || samples.bend[j] > samples.bend[worst])
              ? j
              : worst;
    }
    return new Refusals(samples, bound)
        .noisy(new Noise(samples.bend[worst], samples.x[worst], 0, 0, false));
  }

  /** Whether a straight line across the cell may miss its share of the bound. */
  private boolean misses(Samples samples, int cell) {
    if (samples.isInGap(cell)) {
      return false;
    }
    double error = bound.in(samples, cell);
    double rise = samples.y[cell + 1] - samples.y[cell];
    return samples.allowance[cell] > STRAY_SHARE * error
        || (Samples.rounding(samples.height(cell), rise, samples.width(cell)) > STRAY_SHARE * error
            && !samples.isPoint(cell));
  }

  /** Into how many pieces each cell goes; 0 for one that is fine as it is. */
  private int[] piecesPerCell(Samples samples) {
    int[] pieces = new int[samples.cells()];
    boolean refusesPoles = samples.target.domain().isContinuum() && !samples.target.keepsFunction();
    int failing = 0;
    for (int j = 0; j < pieces.length; j++) {
      double limit = STRAY_SHARE * bound.in(samples, j);
      if (samples.isInGap(j) ? gaps.isLooseEdge(samples, j) : misses(samples, j)) {
        pieces[j] =
            samples.bend[j] > limit
                ? (int) Math.min(MAX_PIECES, Math.ceil(1.1 * Math.sqrt(samples.bend[j] / limit)))
                : MAX_PIECES;
        failing++;
      } else if (refusesPoles && samples.bend[j] > limit) {
        Singularities.refusePoleIn(samples, j, bound.tolerance());
      }
    }
    failing += splitAmidNoise(samples, bound.times(HARMFUL_SHARE), pieces);
    int least = Math.min(1024, SMALLEST_ROUND / Math.max(1, failing));
    for (int j = 0; j < pieces.length; j++) {
      pieces[j] = pieces[j] == 0 ? 0 : Math.max(pieces[j], least);
    }
    return pieces;
  }

  /**
   * Noise of any height can be tabulated, but only by seeing every value. A cell in its midst that
   * looks smooth does so by chance, and is split too.
   *
   * @return how many more cells are split
   */
  private static int splitAmidNoise(Samples samples, Bound limit, int[] pieces) {
    double[] x = samples.x;
    double[] rough =
        IntStream.range(0, pieces.length)
            .filter(j -> samples.bend[j] > limit.in(samples, j) && pieces[j] == 0)
            .mapToDouble(j -> x[j])
            .toArray();
    int more = 0;
    for (int j = 0; j < pieces.length && rough.length >= CROWD; j++) {
      double reach = NEARBY * (x[j + 1] - x[j]);
      int found = Arrays.binarySearch(rough, x[j] - reach);
      int last = (found < 0 ? ~found : found) + CROWD - 1;
      boolean crowded = last < rough.length && rough[last] <= x[j + 1] + reach;
      if (crowded && pieces[j] == 0 && !samples.isPoint(j) && !samples.isInGap(j)) {
        pieces[j] = MAX_PIECES;
        more++;
      }
    }
    return more;
  }

  private double[] interiorPoints(Samples samples, int[] pieces) {
    SplittableRandom random = new SplittableRandom(rounds);
    DoubleStream.Builder points = DoubleStream.builder();
    for (int j = 0; j < pieces.length; j++) {
      if (pieces[j] > 0) {
        for (double point :
            Points.inside(samples.target, samples.x[j], samples.x[j + 1], pieces[j], random)) {
          points.add(point);
        }
      }
    }
    return points.build().toArray();
  }
}
