package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.grid.GaussianGrid;
import java.util.Arrays;

/**
 * What some of the samples contribute to each of some queries. Sums over different samples add up
 * in any order.
 */
public final class Sums {
  private final double[] logSums;
  private final double[] below;
  private final double[] leftOut;

  private Sums(int queries) {
    logSums = new double[queries];
    below = new double[queries];
    leftOut = new double[queries];
    Arrays.fill(logSums, Double.NEGATIVE_INFINITY);
  }

  /** The sums over no samples. */
  public static Sums empty(int queries) {
    return new Sums(queries);
  }

  /** log Σ weight × profile. */
  public double logSum(int query) {
    return logSums[query];
  }

  /** Σ weight × the kernel's cdf. */
  public double below(int query) {
    return below[query];
  }

  /** The weight that was left out of both sums as the query's own, which is all of it or 0. */
  public double leftOut(int query) {
    return leftOut[query];
  }

  public void set(int query, double logSum, double weightBelow, double weightLeftOut) {
    logSums[query] = logSum;
    below[query] = weightBelow;
    leftOut[query] = weightLeftOut;
  }

  /** Sets the sums that a grid can give, and returns the numbers of the other queries. */
  public int[] setFromGrid(
      GaussianGrid grid, Queries queries, double[] weightsLeftOut, Backend backend) {
    double[] knownLogSums = grid.logSums(queries.points(), weightsLeftOut, queries::floor, backend);
    int[] unknown = new int[knownLogSums.length];
    int count = 0;
    for (int query = 0; query < knownLogSums.length; query++) {
      if (Double.isNaN(knownLogSums[query])) {
        unknown[count++] = query;
      } else {
        set(query, knownLogSums[query], 0, weightsLeftOut[query]);
      }
    }
    return Arrays.copyOf(unknown, count);
  }

  /** Adds a query's sums over other samples. Its own row is in only one of the two sets. */
  public void add(int query, Sums other, int otherQuery) {
    logSums[query] = logOfSum(logSums[query], other.logSums[otherQuery]);
    below[query] += other.below[otherQuery];
    leftOut[query] += other.leftOut[otherQuery];
  }

  /** Adds weight that lies too far below the query to count in its density. */
  public void addFarBelow(int query, double weight) {
    below[query] += weight;
  }

  /** Adds weight that lies exactly at the query. */
  void addAtQuery(int query, double weight) {
    if (weight > 0) {
      logSums[query] = logOfSum(logSums[query], Math.log(weight));
      below[query] += weight / 2;
    }
  }

  static double logOfSum(double a, double b) {
    double larger = Math.max(a, b);
    double smaller = Math.min(a, b);
    return smaller == Double.NEGATIVE_INFINITY
        ? larger
        : larger + Math.log(1 + Math.exp(smaller - larger));
  }
}
