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
import io.sparkpwl.internal.density.rules.Rounding;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the multiple of some bandwidths with the best leave-one-out likelihood.
 *
 * <p>Ties would drive it to 0. Where every column is rounded, the kernel is kept wide enough to
 * span the rounding. Elsewhere ties are copies, and all of a point's rows are left out together.
 */
final class CrossValidation {
  /** The least standard deviation of the kernel, in steps of the rounding. It leaves no ripple. */
  private static final double LEAST_STEPS = 0.8;

  /**
   * The most, in widths of a bounded or periodic column. A wider kernel is flat, and has very many
   * images.
   */
  private static final double MOST_WIDTHS = 0.25;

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
  private final boolean mostlyOnePoint;

  private CrossValidation(
      DensityOptions options,
      PointSample sample,
      DoubleFunction<Geometry> geometries,
      Backend backend) {
    this.options = options;
    this.backend = backend;
    this.geometries = geometries;
    List<PointSample.Entry> sampled = sample.entries();
    List<Rounding> roundings =
        IntStream.range(0, sampled.get(0).point().length)
            .mapToObj(
                k ->
                    new Rounding(
                        sampled.stream().mapToDouble(e -> e.point()[k]), options.space().axis(k)))
            .toList();
    List<PointSample.Entry> meant = asMeant(sampled, roundings);
    least = leastMultiple(roundings, meant.get(meant.size() / 2).point());
    mostlyOnePoint = meant.size() < 2 || (sample.isWhole() && least == 0 && hasMajority(meant));
    entries = least > 0 && sample.isWhole() ? meant : withoutStacks(meant);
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

    CrossValidation search = new CrossValidation(options, sample, geometries, backend);
    if (search.mostlyOnePoint) {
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

  private static List<PointSample.Entry> asMeant(
      List<PointSample.Entry> sampled, List<Rounding> roundings) {
    Map<double[], PointSample.Entry> merged = new TreeMap<>(Arrays::compare);
    for (PointSample.Entry entry : sampled) {
      double[] point =
          IntStream.range(0, roundings.size())
              .mapToDouble(k -> roundings.get(k).meant(entry.point()[k]))
              .toArray();
      merged.merge(
          point,
          new PointSample.Entry(point, entry.weight(), entry.rows()),
          (a, b) -> new PointSample.Entry(point, a.weight() + b.weight(), a.rows() + b.rows()));
    }
    return List.copyOf(merged.values());
  }

  private boolean hasMajority(List<PointSample.Entry> points) {
    double total = points.stream().mapToDouble(PointSample.Entry::weight).sum();
    return points.stream().anyMatch(e -> e.weight() > total / 2 && oneRowOf(e) < e.weight());
  }

  /**
   * A stack of rows, as of zeros, is cut down to what other points have, so it matters little
   * whether it was sampled.
   */
  private List<PointSample.Entry> withoutStacks(List<PointSample.Entry> points) {
    ToDoubleFunction<PointSample.Entry> rows = e -> e.weight() / oneRowOf(e);
    double most =
        4 * points.stream().mapToDouble(rows).sorted().toArray()[(points.size() - 1) * 9 / 10];
    return points.stream()
        .map(
            e ->
                rows.applyAsDouble(e) <= most
                    ? e
                    : new PointSample.Entry(e.point(), most * oneRowOf(e), most))
        .toList();
  }

  /** 0 unless every column is rounded. */
  private double leastMultiple(List<Rounding> roundings, double[] typical) {
    Geometry geometry = geometries.apply(1);
    double spread = options.kernel().standardDeviation(geometry.dimensions());
    return IntStream.range(0, roundings.size())
        .mapToDouble(
            k -> LEAST_STEPS * roundings.get(k).step() / spread / geometry.reach(typical, k, 1))
        .min()
        .orElseThrow();
  }

  /** Infinite unless a column has two ends or a period. */
  private double mostMultiple() {
    double[] bandwidths = geometries.apply(1).bandwidths();
    double spread = options.kernel().standardDeviation(bandwidths.length);
    return IntStream.range(0, bandwidths.length)
        .mapToDouble(k -> MOST_WIDTHS * options.space().axis(k).width() / spread / bandwidths[k])
        .min()
        .orElseThrow();
  }

  private double best(double leastMultiple) throws Unfittable {
    double floor = Math.max(-MOST_OCTAVES, Math.log(leastMultiple) / Math.log(2));
    double ceiling =
        Math.max(floor, Math.min(MOST_OCTAVES, Math.log(mostMultiple()) / Math.log(2)));
    double start = Math.max(floor, Math.min(ceiling, 1));
    double best = start;
    double bestScore = likelihood(start);
    for (int direction : new int[] {-1, 1}) {
      // A compact kernel has no likelihood at all until every point has a neighbour.
      int falling = direction == 1 && best < start ? FALLING_OCTAVES : 0;
      for (double octave = start; falling < FALLING_OCTAVES; ) {
        double next = Math.max(floor, Math.min(ceiling, octave + direction));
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
    return Math.pow(
        2, refine(Math.max(floor, best - 1), best, Math.min(ceiling, best + 1), bestScore));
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
