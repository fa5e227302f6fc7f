package io.sparkpwl.internal.density;

/**
 * Points to be scored.
 *
 * @param points finite, one after another
 * @param ownWeights for each point, the weight of the training row that is to be left out of its
 *     score, or 0
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record Queries(int dimensions, double[] points, double[] ownWeights) {
  /** Queries that leave nothing out. */
  public static Queries of(int dimensions, double... points) {
    return new Queries(dimensions, points, new double[points.length / dimensions]);
  }

  public int size() {
    return ownWeights.length;
  }

  public void copyPoint(int query, double[] target) {
    for (int k = 0; k < dimensions; k++) {
      target[k] = points[query * dimensions + k];
    }
  }

  /** The queries whose numbers are {@code numbers[from]} up to {@code numbers[to]}. */
  public Queries select(int[] numbers, int from, int to) {
    Queries some = of(dimensions, new double[(to - from) * dimensions]);
    for (int i = 0; i < to - from; i++) {
      int query = numbers[from + i];
      for (int k = 0; k < dimensions; k++) {
        some.points[i * dimensions + k] = points[query * dimensions + k];
      }
      some.ownWeights[i] = ownWeights[query];
    }
    return some;
  }
}
