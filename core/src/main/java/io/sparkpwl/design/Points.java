package io.sparkpwl.design;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** Where the designer looks. Each set increases strictly, and is the same on every run. */
final class Points {
  /** With their jitter, no two probes are further apart than 1e-5 of the interval. */
  private static final int PROBES = 1 << 18;

  private static final int CHECKS = 1 << 16;
  private static final int MAX_ROUND_NUMBERS = 20_000;

  /** An interval of up to this many steps is sampled at every value. */
  private static final int MAX_ENUMERATED = 1 << 20;

  private Points() {}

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
    replaceNearest(x, target, 0);
    double[] probes = distinct(target, x);
    double[] missing =
        target.marks().stream()
            .mapToDouble(target::snap)
            .filter(mark -> !Double.isNaN(mark) && Arrays.binarySearch(probes, mark) < 0)
            .toArray();
    return missing.length == 0 ? probes : union(target, probes, missing);
  }

  /** Points that had no part in a design, to check it with. */
  static double[] checks(Target target, int attempt) {
    return distinct(target, jittered(target, CHECKS, 0.5, attempt + 1));
  }

  /** The ends of {@code pieces} equal parts, as far as the domain has such points. */
  static double[] even(Target target, double from, double to, int pieces) {
    double[] x = new double[pieces + 1];
    double step = (to - from) / pieces;
    Arrays.setAll(x, i -> i == pieces ? to : Math.min(to, from + i * step));
    return distinct(target, x);
  }

  /** The points of both sets. */
  static double[] union(Target target, double[] a, double[] b) {
    return distinct(
        target, DoubleStream.concat(Arrays.stream(a), Arrays.stream(b)).sorted().toArray());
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
