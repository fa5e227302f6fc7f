package io.sparkpwl.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Where the designer looks. Each set increases strictly, and is the same on every run. */
final class Points {
  /** With their jitter, no two probes are further apart than 1e-5 of the interval. */
  static final int PROBES = 1 << 18;

  private static final int CHECKS = 1 << 16;
  private static final int MAX_ROUND_NUMBERS = 20_000;

  /** An interval of up to this many steps is sampled at every value. */
  private static final int MAX_ENUMERATED = 1 << 20;

  /** Toward 0, probes are also this share of their own size apart: 1,179 to a decade. */
  private static final double RELATIVE_SPACING = 0x1p-9;

  /** They go this near to 0, or this share of a narrower interval than 1. */
  private static final double NEAREST_TO_ZERO = 1e-20;

  private Points() {}

  /** About how far apart the probes are at {@code x}. */
  static double spacing(Target target, double x) {
    return Math.min(
        target.span() / PROBES, RELATIVE_SPACING * Math.max(Math.abs(x), nearestToZero(target)));
  }

  /** The smallest magnitude that is probed, apart from 0 itself. */
  static double nearestToZero(Target target) {
    return target.holdsZero()
        ? NEAREST_TO_ZERO * Math.min(1, target.span())
        : Math.min(Math.abs(target.lo()), Math.abs(target.hi()));
  }

  /** Points by decade, where those are closer than {@code cells} equal parts would put them. */
  private static double[] byDecade(Target target, int cells, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double growth = RELATIVE_SPACING * PROBES / cells;
    double largest = target.span() / cells / growth;
    DoubleStream.Builder points = DoubleStream.builder();
    for (double size = nearestToZero(target); size < largest; ) {
      points.add(size);
      size = Math.max(Math.nextUp(size), size * (1 + growth * random.nextDouble(0.75, 1.25)));
    }
    double[] sizes = points.build().toArray();
    return DoubleStream.concat(
            IntStream.range(0, sizes.length).mapToDouble(i -> -sizes[sizes.length - 1 - i]),
            Arrays.stream(sizes))
        .filter(x -> x > target.lo() && x < target.hi())
        .toArray();
  }

  /** The first look at a function. Jitter keeps a periodic one from hiding between the probes. */
  static double[] probes(Target target) {
    if (target.steps() <= MAX_ENUMERATED) {
      double[] all = new double[(int) target.steps() + 1];
      Arrays.setAll(all, k -> target.domain().after(target.lo(), k));
      all[0] = target.lo();
      all[all.length - 1] = target.hi();
      return distinct(target, all);
    }
    double[] x = jittered(target, PROBES, 0.25, 0);
    // People put special cases at round numbers, where a random probe would never land.
    int exponent = (int) Math.ceil(Math.log10(target.span() / MAX_ROUND_NUMBERS));
    double power = Math.pow(10, Math.abs(exponent));
    double first = Math.ceil(exponent < 0 ? target.lo() * power : target.lo() / power);
    for (int k = 0; k <= MAX_ROUND_NUMBERS; k++) {
      replaceNearest(x, target, exponent < 0 ? (first + k) / power : (first + k) * power);
    }
    double[] probes = union(target, x, byDecade(target, PROBES, 0));
    double[] missing =
        DoubleStream.concat(DoubleStream.of(0), target.marks().stream().mapToDouble(mark -> mark))
            .map(target::snap)
            .filter(mark -> !Double.isNaN(mark) && Arrays.binarySearch(probes, mark) < 0)
            .toArray();
    return missing.length == 0 ? probes : union(target, probes, missing);
  }

  /** Points that had no part in a design, to check it with. */
  static double[] checks(Target target, int attempt) {
    return union(
        target, jittered(target, CHECKS, 0.5, attempt + 1), byDecade(target, CHECKS, attempt + 1));
  }

  /** The ends of {@code pieces} equal parts, as far as the domain has such points. */
  static double[] even(Target target, double from, double to, int pieces) {
    double[] x = new double[pieces + 1];
    double step = (to - from) / pieces;
    Arrays.setAll(x, i -> i == pieces ? to : Math.min(to, from + i * step));
    return distinct(target, x);
  }

  /**
   * The points that split a cell into about so many parts. They are a little out of step, or a
   * function's rounding could look like a straight line.
   */
  static double[] inside(
      Target target, double from, double to, int pieces, SplittableRandom random) {
    double[] x = new double[pieces + 1];
    long first = Double.doubleToRawLongBits(Math.abs(from));
    long last = Double.doubleToRawLongBits(Math.abs(to));
    // Doubles crowd toward 0, so that equal parts would take a hundred rounds to get there.
    boolean byBits = target.domain().isContinuum() && Math.abs(last - first) > 4L << 52;
    for (int i = 1; i < pieces; i++) {
      double share = (i + random.nextDouble(-0.02, 0.02)) / pieces;
      x[i] =
          byBits && (from >= 0 || to <= 0)
              ? Math.copySign(
                  Double.longBitsToDouble(first + (long) (share * (double) (last - first))),
                  from + to)
              : Math.min(to, from + share * (to - from));
    }
    x[0] = from;
    x[pieces] = to;
    double[] ends = distinct(target, x);
    return ends.length > 2
        ? Arrays.copyOfRange(ends, 1, ends.length - 1)
        : new double[] {target.snap(from + (to - from) / 2)};
  }

  /** The points of both sets. */
  static double[] union(Target target, double[] a, double[] b) {
    double[] both = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, both, a.length, b.length);
    Arrays.sort(both);
    return distinct(target, both);
  }

  private static double[] jittered(Target target, int cells, double jitter, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = new double[cells + 1];
    double cell = target.span() / cells;
    for (int i = 1; i < cells; i++) {
      x[i] = target.lo() + (i + jitter * (2 * random.nextDouble() - 1)) * cell;
    }
    x[0] = target.lo();
    x[cells] = target.hi();
    return x;
  }

  // Replacing, not adding, keeps neighbouring cells alike.
  private static void replaceNearest(double[] x, Target target, double point) {
    if (point > target.lo() && point < target.hi()) {
      long nearest = Math.round((point - target.lo()) / target.span() * (x.length - 1));
      x[(int) Math.min(x.length - 2, Math.max(1, nearest))] = point;
    }
  }

  private static double[] distinct(Target target, double[] ascending) {
    int count = 0;
    for (double point : ascending) {
      double snapped = target.snap(point);
      if (count == 0 || snapped > ascending[count - 1]) {
        ascending[count++] = snapped;
      }
    }
    return Arrays.copyOf(ascending, count);
  }
}
