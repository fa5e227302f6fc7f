package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;

/**
 * Where one design gives up. A gap is the cells beside a sample of NaN: the function is undefined
 * there, or its samples were cut out. Each method that cuts gives back the very samples that it was
 * given if it may cut nothing.
 */
@SuppressWarnings("ReferenceEquality")
final class Gaps {
  /**
   * Cuts aim at these shares of the interval in turn, since they grow when they are joined and
   * widened.
   */
  private static final double[] AIMS = {0.009, 0.007, 0.004, 0};

  /** A pole's gap is widened until the table is this small, to be quick to design and to read. */
  private static final int LEAN_SEGMENTS = 1 << 16;

  /** A place that needs fewer segments than this for each probe is not steep. */
  private static final double STEEP = 8;

  /** Steepness is ranked by a double's exponent and three more bits. */
  private static final int RANK_SHIFT = 49;

  /** A table whose function is at hand closes in on a jump to this share of a probe's spacing. */
  private static final double NARROWEST = 0x1p-16;

  /** Cuts that are fewer probes apart than this are one. */
  private static final int JOINING_PROBES = 2;

  /** Noise can look smooth by chance, so a cut is widened: twofold, or by so many probes. */
  private static final int MARGIN_PROBES = 8;

  private final Target target;
  private final Bound bound;

  /** Where a NaN stands for samples that were cut out. */
  private final Set<Double> cuts = new HashSet<>();

  /** The samples from one to another, and whether any cell between them is to be cut anew. */
  private record Stretch(int from, int to, boolean fresh) {}

  Gaps(Target target, Bound bound) {
    this.target = target;
    this.bound = bound;
  }

  /** Whether the cell holds the edge of where the function is defined, and is wide for that. */
  boolean isLooseEdge(Samples samples, int cell) {
    return Double.isNaN(samples.y[cell]) != Double.isNaN(samples.y[cell + 1])
        && !isCut(samples, cell)
        && !samples.isPoint(cell)
        && !isAtZero(samples, cell)
        && !(target.keepsFunction() && isNarrow(samples, cell));
  }

  /** Whether a cell that misses the bound should now be cut, if it may be, rather than split. */
  boolean isNarrow(Samples samples, int cell) {
    if (!target.keepsFunction()) {
      // A root at 0 is the one place where splitting would go on for a thousand octaves.
      double outward = 0x1p16 * (samples.x[cell] + samples.x[cell + 1]);
      return bound.rtol() > 0
          && isAtZero(samples, cell)
          && samples.heightNear(outward) > 2 * samples.height(cell);
    }
    return isAtZero(samples, cell)
        || samples.width(cell) <= NARROWEST * Points.spacing(target, samples.x[cell]);
  }

  private boolean isAtZero(Samples samples, int cell) {
    return (samples.x[cell] == 0 || samples.x[cell + 1] == 0)
        && samples.width(cell) <= Points.nearestToZero(target);
  }

  private boolean isCut(Samples samples, int cell) {
    return cuts.contains(samples.x[cell]) || cuts.contains(samples.x[cell + 1]);
  }

  /** Refuses a function that is undefined where no gap may be, or too widely. */
  void requireDefined(Samples samples) {
    double[] x = samples.x;
    int widest = -1;
    double widestWidth = -1;
    for (int from = 0; from < x.length; from++) {
      if (Double.isNaN(samples.y[from]) && !cuts.contains(x[from])) {
        int to = from;
        while (to + 1 < x.length && Double.isNaN(samples.y[to + 1])) {
          to++;
        }
        if (!target.keepsFunction() && from > 0 && to < x.length - 1) {
          throw target.undefinedAt(x[from]);
        }
        if (x[to] - x[from] > widestWidth) {
          widest = from;
          widestWidth = x[to] - x[from];
        }
        from = to;
      }
    }
    if (widest >= 0 && share(samples) > Designer.MAX_GAP_SHARE) {
      throw target.undefinedAt(x[widest]);
    }
  }

  /** The share of the interval that is known to be in gaps. */
  private double share(Samples samples) {
    double share = 0;
    for (int j = 0; j < samples.cells(); j++) {
      if (samples.isInGap(j)
          && (Double.isNaN(samples.y[j]) == Double.isNaN(samples.y[j + 1]) || isCut(samples, j))) {
        share += share(samples.x[j], samples.x[j + 1]);
      }
    }
    return share;
  }

  /** Where a gap is an error to its user, it is also measured against the interval's decades. */
  private double share(double from, double to) {
    double share = (to - from) / target.span();
    return target.keepsFunction() || target.holdsZero()
        ? share
        : Math.max(share, octaves(from, to) / octaves(target.lo(), target.hi()));
  }

  private static double octaves(double from, double to) {
    double near = Math.min(Math.abs(from), Math.abs(to));
    double ratio = (to - from) / near;
    return Double.isFinite(ratio) ? Math.log1p(ratio) : Math.log(to - from) - Math.log(near);
  }

  /** Cuts what doubles cannot hold, and then the cells that need most segments for their width. */
  Samples cutSteepest(Samples samples) {
    Demand demand = new Demand(samples, bound);
    int top = rank(Double.POSITIVE_INFINITY);
    int[] ranks = new int[samples.cells()];
    double[] segments = new double[top + 1];
    double[] shares = new double[top + 1];
    for (int j = 0; j < ranks.length; j++) {
      if (Demand.isBeyondDoubles(samples, j, bound)) {
        ranks[j] = top;
      } else if (demand.in(j) > 0) {
        ranks[j] = rank(steepness(samples, demand, j));
      }
      segments[ranks[j]] += demand.in(j);
      shares[ranks[j]] += share(samples.x[j], samples.x[j + 1]);
    }
    for (int rank = 1; rank <= top; rank++) {
      segments[rank] += segments[rank - 1];
    }
    double taken = share(samples) + shares[top];
    boolean shrinks = isTooLarge(segments[top - 1]);
    int tried = -1;
    for (double aim : AIMS) {
      int least = top;
      for (double share = taken; shrinks && least > 1 && share + shares[least - 1] <= aim; ) {
        double enough = least > rank(STEEP) ? LEAN_SEGMENTS : 0.75 * Table.MAX_SEGMENTS;
        if (segments[least - 1] <= enough) {
          break;
        }
        share += shares[--least];
      }
      int threshold = least;
      Samples cut = least == tried ? samples : cut(samples, j -> ranks[j] >= threshold);
      if (cut != samples) {
        return cut;
      }
      tried = least;
    }
    return samples;
  }

  /** Segments for each probe. A sliver beside a wide cell overstates its own, so five are taken. */
  private double steepness(Samples samples, Demand demand, int cell) {
    int from = Math.max(0, cell - 2);
    int to = Math.min(samples.cells(), cell + 3);
    double segments = 0;
    for (int j = from; j < to; j++) {
      segments += demand.in(j);
    }
    return segments * (Points.spacing(target, samples.x[cell]) / (samples.x[to] - samples.x[from]));
  }

  /** Whether a table of this size is worth making smaller by gaps. */
  boolean isTooLarge(double segments) {
    return segments > (target.keepsFunction() ? 2 * LEAN_SEGMENTS : 0.9 * Table.MAX_SEGMENTS);
  }

  private static int rank(double steepness) {
    return (int) (Double.doubleToRawLongBits(steepness) >> RANK_SHIFT);
  }

  /** Cuts these cells, and what lies close beside and between them, where a gap may be. */
  Samples cut(Samples samples, IntPredicate chosen) {
    List<Stretch> stretches =
        widened(samples, joined(samples, chosen)).stream()
            .filter(s -> s.fresh() && mayCut(samples, s))
            .toList();
    if (stretches.isEmpty()) {
      return samples;
    }
    DoubleStream.Builder x = DoubleStream.builder();
    DoubleStream.Builder y = DoubleStream.builder();
    Set<Double> marks = new HashSet<>();
    int next = 0;
    for (Stretch stretch : stretches) {
      for (; next <= stretch.from(); next++) {
        x.add(samples.x[next]);
        y.add(samples.y[next]);
      }
      for (int kept : new int[] {plainestZero(samples, stretch), stretch.to()}) {
        if (kept >= next) {
          double left = samples.x[next - 1];
          if (target.hasPointBetween(left, samples.x[kept])) {
            double middle = target.snap(left + (samples.x[kept] - left) / 2);
            marks.add(middle);
            x.add(middle);
            y.add(Double.NaN);
          }
          x.add(samples.x[kept]);
          y.add(samples.y[kept]);
          next = kept + 1;
        }
      }
    }
    for (; next < samples.x.length; next++) {
      x.add(samples.x[next]);
      y.add(samples.y[next]);
    }
    Samples cut = new Samples(target, x.build().toArray(), y.build().toArray());
    marks.removeAll(cuts);
    cuts.addAll(marks);
    if (share(cut) > Designer.MAX_GAP_SHARE) {
      cuts.removeAll(marks);
      return samples;
    }
    return cut;
  }

  /** The runs of chosen cells and of those in gaps. Runs that are close together become one. */
  private Deque<Stretch> joined(Samples samples, IntPredicate chosen) {
    double[] x = samples.x;
    Deque<Stretch> all = new ArrayDeque<>();
    for (int j = 0; j < samples.cells(); j++) {
      if (!samples.isInGap(j) && !chosen.test(j)) {
        continue;
      }
      Stretch next = new Stretch(j, j + 1, !samples.isInGap(j));
      while (!all.isEmpty()) {
        Stretch last = all.getLast();
        double reach =
            Math.max(
                JOINING_PROBES * Points.spacing(target, x[next.from()]),
                Math.max(x[last.to()] - x[last.from()], x[next.to()] - x[next.from()]));
        if (x[next.from()] - x[last.to()] > reach) {
          break;
        }
        next = new Stretch(all.removeLast().from(), next.to(), last.fresh() || next.fresh());
      }
      all.add(next);
    }
    return all;
  }

  private Deque<Stretch> widened(Samples samples, Deque<Stretch> stretches) {
    double[] x = samples.x;
    Deque<Stretch> all = new ArrayDeque<>();
    for (Stretch stretch : stretches) {
      int from = stretch.from();
      int to = stretch.to();
      boolean fresh = stretch.fresh();
      if (fresh) {
        double width = x[to] - x[from];
        double left = Math.min(2 * width, MARGIN_PROBES * Points.spacing(target, x[from]));
        double right = Math.min(2 * width, MARGIN_PROBES * Points.spacing(target, x[to]));
        // Noise about a root at an end may have a flat middle, which is all that parts it from
        // that.
        from = x[from] - x[0] <= width / 4 ? 0 : samples.firstFrom(x[from] - left);
        to = target.hi() - x[to] <= width / 4 ? x.length - 1 : samples.lastUpTo(x[to] + right);
      }
      while (!all.isEmpty() && all.getLast().to() >= from) {
        Stretch last = all.removeLast();
        from = Math.min(from, last.from());
        to = Math.max(to, last.to());
        fresh |= last.fresh();
      }
      all.add(new Stretch(from, to, fresh));
    }
    return all;
  }

  private boolean mayCut(Samples samples, Stretch stretch) {
    return target.keepsFunction()
        || stretch.from() == 0
        || stretch.to() == samples.cells()
        || (bound.rtol() > 0 && isRoot(samples, stretch.from(), stretch.to()));
  }

  /** Whether the function is much nearer to 0 between these samples than it is further off. */
  private boolean isRoot(Samples samples, int from, int to) {
    double inside =
        Arrays.stream(samples.y, from, to + 1)
            .filter(Double::isFinite)
            .map(Math::abs)
            .max()
            .orElse(0);
    double left = samples.x[from];
    double right = samples.x[to];
    double away = 16 * (right - left);
    return samples.heightNear(left - away) > 2 * inside
        || samples.heightNear(right + away) > 2 * inside;
  }

  /** Data holds exact roots, such as 0, far more often than their neighbours, so one is kept. */
  private int plainestZero(Samples samples, Stretch stretch) {
    int best = -1;
    int mostZeros = -1;
    for (int i = stretch.from(); i <= stretch.to() && bound.rtol() > 0; i++) {
      int zeros = Long.numberOfTrailingZeros(Double.doubleToRawLongBits(samples.x[i]));
      if (samples.y[i] == 0 && zeros > mostZeros) {
        best = i;
        mostZeros = zeros;
      }
    }
    return best;
  }
}
