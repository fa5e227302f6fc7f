package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.geometry.Geometry;
import java.util.Arrays;

/** Takes queries through a geometry: to the kernel's coordinates, and then to their images. */
final class MappedSums {
  private MappedSums() {}

  static Sums of(Scorer scorer, Queries queries, boolean cdf, Backend backend) {
    DensityFit fit = scorer.fit();
    Geometry geometry = fit.geometry();
    int dimensions = fit.spec().dimensions();
    Sums sums = Sums.empty(queries.size());
    double[] user = new double[queries.dimensions()];
    double[] point = new double[dimensions];
    double[] points = new double[queries.size() * dimensions];
    double[] own = new double[queries.size()];
    int[] numbers = new int[queries.size()];
    int count = 0;
    for (int query = 0; query < queries.size(); query++) {
      queries.copyPoint(query, user);
      if (geometry.toKernel(user, point)) {
        System.arraycopy(point, 0, points, count * dimensions, dimensions);
        own[count] = queries.ownWeights()[query];
        numbers[count++] = query;
      } else if (user[0] > geometry.range(0).upper() || point[0] == Double.POSITIVE_INFINITY) {
        sums.addFarBelow(query, fit.weights().total());
      }
    }
    Queries inside =
        new Queries(
            dimensions, Arrays.copyOf(points, count * dimensions), Arrays.copyOf(own, count));
    Sums found = scorer.sumWithImages(inside, cdf, backend);
    for (int i = 0; i < count; i++) {
      // The period's end is its start again, but for the cdf.
      boolean atEnd = cdf && queries.points()[numbers[i]] == geometry.range(0).upper();
      double below = atEnd ? fit.weights().without(found.leftOut(i)) : found.below(i);
      sums.set(numbers[i], found.logSum(i), below, found.leftOut(i));
    }
    return sums;
  }
}
