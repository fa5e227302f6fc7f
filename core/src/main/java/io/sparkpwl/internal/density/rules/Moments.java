package io.sparkpwl.internal.density.rules;

import java.io.Serial;
import java.io.Serializable;
import java.nio.DoubleBuffer;

/**
 * The weight, mean and spread of rows, gathered in one pass and merged in any order. Sums are kept
 * as shares of the weight, and means as offsets from a row, so neither huge weights nor a large
 * common offset cost digits.
 */
public final class Moments implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final double[] origins;
  private final double[] means;
  private final double[] meanSquares;
  private long rows;
  private double heaviest;
  private double others;

  /** Σ share² and 1 − Σ share², since either can be too small to get from the other. */
  private double concentration;

  private double dispersion;

  public Moments(int dimensions) {
    origins = new double[dimensions];
    means = new double[dimensions];
    meanSquares = new double[dimensions];
  }

  /** Adds a finite point with a positive weight. */
  public void add(double[] point, double weight) {
    if (rows == 0) {
      System.arraycopy(point, 0, origins, 0, origins.length);
    }
    double before = weight();
    double share = weight / (before + weight);
    double kept = before / (before + weight);
    for (int k = 0; k < origins.length; k++) {
      mix(k, point[k] - origins[k], 0, kept, share);
    }
    mixWeights(1, weight, 0, 1, 0, kept, share);
  }

  public Moments merge(Moments that) {
    if (rows == 0 || that.rows == 0) {
      return rows == 0 ? that : this;
    }
    double share = that.weight() / (weight() + that.weight());
    double kept = weight() / (weight() + that.weight());
    for (int k = 0; k < origins.length; k++) {
      mix(k, that.origins[k] - origins[k] + that.means[k], that.meanSquares[k], kept, share);
    }
    mixWeights(
        that.rows, that.heaviest, that.others, that.concentration, that.dispersion, kept, share);
    return this;
  }

  private void mix(int k, double mean, double meanSquare, double kept, double share) {
    double step = mean - means[k];
    means[k] += share * step;
    meanSquares[k] = kept * meanSquares[k] + share * (meanSquare + kept * step * step);
  }

  private void mixWeights(
      long moreRows,
      double theirHeaviest,
      double theirOthers,
      double theirConcentration,
      double theirDispersion,
      double kept,
      double share) {
    rows += moreRows;
    if (theirHeaviest > heaviest) {
      others += heaviest + theirOthers;
      heaviest = theirHeaviest;
    } else {
      others += theirHeaviest + theirOthers;
    }
    concentration = kept * kept * concentration + share * share * theirConcentration;
    dispersion = kept * kept * dispersion + share * (share * theirDispersion + 2 * kept);
  }

  public double[] toNumbers() {
    return DoubleBuffer.allocate(3 * origins.length + 5)
        .put(origins)
        .put(means)
        .put(meanSquares)
        .put(new double[] {(double) rows, heaviest, others, concentration, dispersion})
        .array();
  }

  /** Reads {@link #toNumbers} into moments of as many dimensions. */
  public void restore(DoubleBuffer numbers) {
    rows = (long) numbers.get(origins).get(means).get(meanSquares).get();
    heaviest = numbers.get();
    others = numbers.get();
    concentration = numbers.get();
    dispersion = numbers.get();
  }

  public int dimensions() {
    return origins.length;
  }

  public long rows() {
    return rows;
  }

  public double weight() {
    return heaviest + others;
  }

  /** The greatest weight of a row. */
  public double heaviest() {
    return heaviest;
  }

  /** The weight of all rows but the heaviest. */
  public double others() {
    return others;
  }

  /** The n of a bandwidth rule: the sum of counts, or else Kish's effective sample size. */
  public double sampleSize(boolean frequency) {
    return frequency ? weight() : 1 / concentration;
  }

  /** The square root of the unbiased variance, as in NumPy's {@code cov} with such weights. */
  public double standardDeviation(int column, boolean frequency) {
    return Math.sqrt(meanSquares[column] / biasFactor(frequency));
  }

  /** What a mean square is divided by to be unbiased. */
  public double biasFactor(boolean frequency) {
    return frequency ? (weight() - 1) / weight() : dispersion;
  }

  public double mean(int column) {
    return origins[column] + means[column];
  }
}
