package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Images;
import java.util.Arrays;

/**
 * Adds, to the sums at some queries, the sums at their {@link Images}.
 *
 * <p>With B the weight below a point, the cdf's sum is B at the query, plus B at each image, less
 * the whole weight if the image is above the range, and with the opposite sign if it is mirrored.
 * With a period, the same sum at the period's start is taken off.
 */
final class ImageSums {
  /** The images of a query may share the error of this much of its own sum. */
  private static final double FLOOR_SHARE = 0.1;

  /**
   * A row's own images are subtracted if they are within this share of its sum, or else omitted.
   */
  private static final double LOG_SUBTRACTED_SHARE = Math.log(0.05);

  private static final int IMAGES_AT_ONCE = 1 << 18;

  private final Scorer scorer;
  private final DensityFit fit;
  private final Queries queries;
  private final Sums sums;
  private final boolean cdf;
  private final Backend backend;
  private final int dimensions;
  private final Images images;
  private final Pending quick = new Pending();
  private final Pending omitting = new Pending();

  // The query whose images are being listed, and the sum of its own images' terms.
  private final double[] point;
  private final double[] scratch;
  private int query;
  private double logOwn;

  /** For each query, the logarithm of what its own images have added and must be taken off. */
  private final double[] toSubtract;

  ImageSums(Scorer scorer, Queries queries, Sums sums, boolean cdf, Backend backend) {
    this.scorer = scorer;
    this.queries = queries;
    this.sums = sums;
    this.cdf = cdf;
    this.backend = backend;
    fit = scorer.fit();
    dimensions = queries.dimensions();
    images = new Images(fit.geometry(), fit.spec().kernel(), fit.tolerance());
    point = new double[dimensions];
    scratch = new double[dimensions];
    toSubtract = new double[queries.size()];
    Arrays.fill(toSubtract, Double.NEGATIVE_INFINITY);
  }

  void addAll() {
    double logWeight = Math.log(fit.weights().total());
    for (query = 0; query < queries.size(); query++) {
      queries.copyPoint(query, point);
      list(sums.logSum(query) - logWeight);
      if (quick.size + omitting.size >= IMAGES_AT_ONCE) {
        flush();
      }
    }
    flush();
    for (int each = 0; each < queries.size(); each++) {
      finish(each);
    }
  }

  private void list(double logMean) {
    double own = sums.leftOut(query);
    Pending target = own > 0 && (cdf || !canSubtract(own, logMean)) ? omitting : quick;
    int first = target.size;
    int count =
        images.forEach(
            point,
            logMean,
            (image, mirrored, above) -> target.add(image, mirrored ? -1 : 1, above, true));
    if (count > 0) {
      Arrays.fill(target.floors, first, target.size, FLOOR_SHARE * Math.exp(logMean) / count);
    }
    if (cdf && fit.geometry().range(0).periodic()) {
      double[] start = {0};
      target.add(start, -1, false, false);
      images.forEach(start, 0, (image, mirrored, above) -> target.add(image, -1, above, false));
    }
  }

  /** Subtracting more would magnify the sums' error past the tolerance. */
  private boolean canSubtract(double own, double logMean) {
    logOwn = Double.NEGATIVE_INFINITY;
    images.forEach(
        point,
        logMean,
        (image, mirrored, above) ->
            logOwn = Sums.logOfSum(logOwn, fit.spec().logProfile(image, point, 0, scratch)));
    logOwn += Math.log(own);
    boolean can = logOwn <= sums.logSum(query) + LOG_SUBTRACTED_SHARE;
    toSubtract[query] = can ? logOwn : Double.NEGATIVE_INFINITY;
    return can;
  }

  private void flush() {
    backend.throwIfCancelled();
    quick.addToSums(false);
    omitting.addToSums(true);
  }

  private void finish(int each) {
    double logSum = sums.logSum(each);
    if (toSubtract[each] > Double.NEGATIVE_INFINITY) {
      logSum += Math.log1p(-Math.exp(toSubtract[each] - logSum));
    }
    double below = sums.below(each);
    if (cdf) {
      Axis axis = fit.geometry().range(0);
      double x = queries.points()[each];
      below = x == axis.lower() ? 0 : x == axis.upper() ? weightLeft(each) : below;
    }
    sums.set(each, logSum, below, sums.leftOut(each));
  }

  private double weightLeft(int each) {
    return fit.weights().without(sums.leftOut(each));
  }

  /** Images that wait to be summed together. */
  private final class Pending {
    int size;
    double[] floors = new double[0];
    private double[] points = new double[0];
    private Use[] uses = new Use[0];

    /** What an image adds to its query: to the cdf with this sign, and to the density or not. */
    private record Use(int query, int sign, boolean above, boolean inDensity) {}

    void add(double[] image, int sign, boolean above, boolean inDensity) {
      if (size == uses.length) {
        uses = Arrays.copyOf(uses, 2 * size + 4);
        floors = Arrays.copyOf(floors, uses.length);
        points = Arrays.copyOf(points, uses.length * dimensions);
      }
      System.arraycopy(image, 0, points, size * dimensions, dimensions);
      floors[size] = 0;
      uses[size++] = new Use(query, sign, above, inDensity);
    }

    void addToSums(boolean omitOwn) {
      if (size == 0) {
        return;
      }
      double[] own = new double[size];
      double[] ownPoints = omitOwn ? new double[size * dimensions] : null;
      for (int i = 0; ownPoints != null && i < size; i++) {
        own[i] = sums.leftOut(uses[i].query);
        System.arraycopy(
            queries.points(), uses[i].query * dimensions, ownPoints, i * dimensions, dimensions);
      }
      Queries all =
          new Queries(dimensions, Arrays.copyOf(points, size * dimensions), own, ownPoints, floors);
      Sums found = scorer.sum(all, cdf, backend);
      for (int i = 0; i < size; i++) {
        Use use = uses[i];
        double logSum = sums.logSum(use.query);
        sums.set(
            use.query,
            use.inDensity ? Sums.logOfSum(logSum, found.logSum(i)) : logSum,
            sums.below(use.query)
                + use.sign * (found.below(i) - (use.above ? weightLeft(use.query) : 0)),
            sums.leftOut(use.query));
      }
      size = 0;
    }
  }
}
