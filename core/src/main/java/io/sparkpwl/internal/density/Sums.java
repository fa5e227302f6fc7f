package io.sparkpwl.internal.density;

/**
 * What some of the samples contribute to each of some queries. Sums over different samples {@link
 * #merge} in any order.
 *
 * @param values for each query: log Σ weight × profile; Σ weight × the kernel's cdf; and the weight
 *     that was left out of both as the query's own, which is all of it or 0
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record Sums(double[] values) {
  private static final int STRIDE = 3;

  /** The sums over no samples. */
  public static Sums empty(int queries) {
    Sums sums = new Sums(new double[queries * STRIDE]);
    for (int query = 0; query < queries; query++) {
      sums.values[query * STRIDE] = Double.NEGATIVE_INFINITY;
    }
    return sums;
  }

  public double logSum(int query) {
    return values[query * STRIDE];
  }

  public double below(int query) {
    return values[query * STRIDE + 1];
  }

  public double leftOut(int query) {
    return values[query * STRIDE + 2];
  }

  public void set(int query, double logSum, double below, double leftOut) {
    values[query * STRIDE] = logSum;
    values[query * STRIDE + 1] = below;
    values[query * STRIDE + 2] = leftOut;
  }

  /** Copies one query's sums from another's. */
  public void set(int query, Sums other, int otherQuery) {
    System.arraycopy(other.values, otherQuery * STRIDE, values, query * STRIDE, STRIDE);
  }

  /** Adds {@code other} to this. Where both left a query's own weight out, one is put back. */
  public Sums merge(Sums other) {
    for (int query = 0; query < values.length / STRIDE; query++) {
      double twice = Math.min(leftOut(query), other.leftOut(query));
      set(
          query,
          logOfSum(logSum(query), other.logSum(query)),
          below(query) + other.below(query),
          Math.max(leftOut(query), other.leftOut(query)));
      addAtQuery(query, twice);
    }
    return this;
  }

  /** Adds weight that lies exactly at the query. */
  void addAtQuery(int query, double weight) {
    if (weight > 0) {
      double logSum = logOfSum(logSum(query), Math.log(weight));
      set(query, logSum, below(query) + weight / 2, leftOut(query));
    }
  }

  private static double logOfSum(double a, double b) {
    double larger = Math.max(a, b);
    double smaller = Math.min(a, b);
    return smaller == Double.NEGATIVE_INFINITY
        ? larger
        : larger + Math.log(1 + Math.exp(smaller - larger));
  }
}
