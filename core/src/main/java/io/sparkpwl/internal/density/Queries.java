package io.sparkpwl.internal.density;

import org.jspecify.annotations.Nullable;

/**
 * Points to be scored.
 *
 * @param points finite, one after another
 * @param ownWeights for each point, the weight of the training row that is to be left out of its
 *     score, or 0
 * @param ownPoints where those rows lie, if that is not at the points themselves. This is slow
 * @param floors for each point, a mean profile whose error the sum may have beside its own
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record Queries(
    int dimensions,
    double[] points,
    double[] ownWeights,
    double @Nullable [] ownPoints,
    double @Nullable [] floors) {

  public Queries(int dimensions, double[] points, double[] ownWeights) {
    this(dimensions, points, ownWeights, null, null);
  }

  /** Queries that leave nothing out. */
  public static Queries of(int dimensions, double... points) {
    return new Queries(dimensions, points, new double[points.length / dimensions]);
  }

  public int size() {
    return ownWeights.length;
  }

  public void copyPoint(int query, double[] target) {
    copy(points, query, target);
  }

  public void copyOwnPoint(int query, double[] target) {
    copy(ownPoints == null ? points : ownPoints, query, target);
  }

  private void copy(double[] source, int query, double[] target) {
    for (int k = 0; k < dimensions; k++) {
      target[k] = source[query * dimensions + k];
    }
  }

  public double floor(int query) {
    return floors == null ? 0 : floors[query];
  }

  /** The queries whose numbers are {@code numbers[from]} up to {@code numbers[to]}. */
  public Queries select(int[] numbers, int from, int to) {
    return new Queries(
        dimensions,
        select(points, dimensions, numbers, from, to),
        select(ownWeights, 1, numbers, from, to),
        ownPoints == null ? null : select(ownPoints, dimensions, numbers, from, to),
        floors == null ? null : select(floors, 1, numbers, from, to));
  }

  private static double[] select(double[] all, int width, int[] numbers, int from, int to) {
    double[] some = new double[(to - from) * width];
    for (int i = from, at = 0; i < to; i++) {
      for (int k = 0; k < width; k++) {
        some[at++] = all[numbers[i] * width + k];
      }
    }
    return some;
  }
}
