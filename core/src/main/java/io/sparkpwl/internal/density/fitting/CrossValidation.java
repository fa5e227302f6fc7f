package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.rules.PointSample;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the multiple of some bandwidths with the best leave-one-out likelihood.
 *
 * <p>Ties would drive it to 0. Where every column is rounded, the kernel is kept wide enough to
 * span the rounding. Elsewhere ties are copies, and all of a point's rows are left out together.
 */
final class CrossValidation {
  /** The least standard deviation of the kernel, in steps of the rounding. It leaves no ripple. */
  private static final double LEAST_STEPS = 0.6;

  private static final double TOLERANCE = 1e-4;

  // Multiples are searched by their logarithms to base 2.
  private static final int MOST_OCTAVES = 40;
  private static final int FALLING_OCTAVES = 3;
  private static final int REFINEMENTS = 12;

  private final DensityOptions options;
  private final Backend backend;
  private final DoubleFunction<Geometry> geometries;
  private final List<PointSample.Entry> entries;
  private final Queries queries;
  private final RowWeights weights;
  private final double least;

  private CrossValidation(
      DensityOptions options,
      PointSample sample,
      DoubleFunction<Geometry> geometries,
      Backend backend) {
    this.options = options;
    this.backend = backend;
    this.geometries = geometries;
    entries = sample.entries();
    least = leastMultiple();
    boolean byRow = least > 0 && sample.isWhole();
    int dimensions = entries.get(0).point().length;
    queries =
        new Queries(
            dimensions,
            entries.stream()
                .map(PointSample.Entry::point)
                .flatMapToDouble(Arrays::stream)
                .toArray(),
            entries.stream()
                .mapToDouble(entry -> byRow ? oneRowOf(entry) : entry.weight())
                .toArray());
    double[] sorted = entries.stream().mapToDouble(PointSample.Entry::weight).sorted().toArray();
    double others = Arrays.stream(sorted, 0, sorted.length - 1).sum();
    weights = new RowWeights(sorted.length, sorted[sorted.length - 1], others);
  }

  private double oneRowOf(PointSample.Entry entry) {
    return options.frequency() ? Math.min(1, entry.weight()) : entry.weight() / entry.rows();
  }

  /**
   * @param rows the size of the whole, to which a sample's result is scaled
   * @param geometries gives the geometry for a multiple
   */
  static double bestMultiple(
      DensityOptions options,
      PointSample sample,
      double rows,
      DoubleFunction<Geometry> geometries,
      Backend backend)
      throws Unfittable {
    if (sample.size() < 2) {
      throw new Unfittable(Kind.MOSTLY_ONE_VALUE);
    }
    CrossValidation search = new CrossValidation(options, sample, geometries, backend);
    if (search.isMostlyOnePoint()) {
      throw new Unfittable(Kind.MOSTLY_ONE_VALUE);
    }
    if (sample.isWhole()) {
      return search.best(search.least);
    }
    double squares =
        search.entries.stream()
            .mapToDouble(e -> Math.pow(e.weight() / search.weights.total(), 2))
            .sum();
    double shrinkage =
        Math.pow(Math.min(1, 1 / squares / rows), 1.0 / (search.queries.dimensions() + 4));
    return Math.max(search.least, search.best(0) * shrinkage);
  }

  /** Two or three values, as in a column of ratings, are rounded data and no such fault. */
  private boolean isMostlyOnePoint() {
    return entries.stream()
            .anyMatch(e -> e.weight() > weights.total() / 2 && oneRowOf(e) < e.weight())
        && least == 0;
  }

  /** 0 unless every column is rounded. */
  private double leastMultiple() {
    Geometry geometry = geometries.apply(1);
    double spread = options.kernel().standardDeviation(geometry.dimensions());
    double multiple = Double.POSITIVE_INFINITY;
    for (int k = 0; k < geometry.dimensions(); k++) {
      double bandwidth = geometry.reach(entries.get(entries.size() / 2).point(), k, 1);
      multiple = Math.min(multiple, LEAST_STEPS * roundingStep(k) / spread / bandwidth);
    }
    return multiple;
  }

  /** The gap that at least half of a column's neighbouring values have; 0 if there is none. */
  private double roundingStep(int column) {
    double[] values =
        entries.stream().mapToDouble(e -> e.point()[column]).sorted().distinct().toArray();
    double[] gaps =
        IntStream.range(1, values.length)
            .mapToDouble(i -> values[i] - values[i - 1])
            .sorted()
            .toArray();
    if (gaps.length == 0) {
      return 0;
    }
    double step = gaps[(gaps.length - 1) / 2];
    long equal = Arrays.stream(gaps).filter(gap -> Math.abs(gap / step - 1) < 0.01).count();
    return 2 * equal >= gaps.length ? step : 0;
  }

  private double best(double leastMultiple) throws Unfittable {
    double floor = Math.max(-MOST_OCTAVES, Math.log(leastMultiple) / Math.log(2));
    double start = Math.max(floor, 1);
    double best = start;
    double bestScore = likelihood(start);
    for (int direction : new int[] {-1, 1}) {
      // A compact kernel has no likelihood at all until every point has a neighbour.
      int falling = direction == 1 && best < start ? FALLING_OCTAVES : 0;
      for (double octave = start; falling < FALLING_OCTAVES; ) {
        double next = Math.max(floor, Math.min(MOST_OCTAVES, octave + direction));
        if (next == octave) {
          break;
        }
        octave = next;
        double score = likelihood(octave);
        boolean hopeful = direction == 1 && bestScore == Double.NEGATIVE_INFINITY;
        falling = score > bestScore || hopeful ? 0 : falling + 1;
        best = score > bestScore ? octave : best;
        bestScore = Math.max(score, bestScore);
      }
    }
    if (bestScore == Double.NEGATIVE_INFINITY || best == -MOST_OCTAVES) {
      throw new Unfittable(Kind.NO_SOLUTION);
    }
    return Math.pow(2, refine(Math.max(floor, best - 1), best, best + 1, bestScore));
  }

  /** A golden-section search, in a fixed number of steps, that never leaves its best point. */
  private double refine(double lo, double best, double hi, double bestScore) {
    for (int step = 0; step < REFINEMENTS; step++) {
      boolean above = hi - best > best - lo;
      double tried = best + 0.382 * ((above ? hi : lo) - best);
      double score = likelihood(tried);
      double dropped = score > bestScore ? best : tried;
      if ((score > bestScore) == above) {
        lo = dropped;
      } else {
        hi = dropped;
      }
      best = score > bestScore ? tried : best;
      bestScore = Math.max(score, bestScore);
    }
    return best;
  }

  private double likelihood(double octave) {
    Geometry geometry = geometries.apply(Math.pow(2, octave));
    if (options.faultOf(geometry) != null) {
      return Double.NEGATIVE_INFINITY;
    }
    DensityFit fit = new DensityFit(options.kernel(), geometry, TOLERANCE, weights, false);
    SampleBuffer samples = fit.newBuffer();
    double[] mapped = new double[fit.spec().dimensions()];
    for (PointSample.Entry entry : entries) {
      geometry.toKernel(entry.point(), mapped);
      samples.add(mapped, 0, entry.weight());
    }
    Sums sums = Density.of(fit, samples.toSamples()).score(queries, false, backend);
    double likelihood = 0;
    for (int i = 0; i < entries.size(); i++) {
      likelihood += entries.get(i).weight() / weights.total() * fit.logDensity(sums, i);
    }
    return Double.isNaN(likelihood) ? Double.NEGATIVE_INFINITY : likelihood;
  }
}
