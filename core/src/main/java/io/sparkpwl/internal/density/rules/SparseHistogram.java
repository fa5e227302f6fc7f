package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.samples.KdOrder;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;

/**
 * One column's rows in at most {@value #MOST_CELLS} cells, each with its weight and its centre of
 * mass. The cells' width is the least power of two that keeps to that number, so it does not depend
 * on the rows' order or on how they were merged, and an outlier costs one cell.
 */
public final class SparseHistogram implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int MOST_CELLS = 1 << 16;
  private static final int FINEST_BITS = 40;

  private final double finest;
  private double width;
  private PointIndex cells = new PointIndex(1);
  private final double[] key = new double[1];
  private double[] weights = new double[4];

  /** Σ weight × the offset from the cell's start. */
  private double[] moments = new double[4];

  /** For values about 0, of about this size. */
  public SparseHistogram(double scale) {
    finest = Math.scalb(1.0, Math.getExponent(scale) - FINEST_BITS);
    width = finest;
  }

  public int size() {
    return cells.size();
  }

  /** How far apart the values in one cell can be; 0 if none had to be merged. */
  public double resolution() {
    return width == finest ? 0 : width;
  }

  public void add(double x, double weight) {
    double cell = Math.floor(x / width);
    addTo(cell, weight, weight * (x - cell * width));
    shrink();
  }

  private void addTo(double cell, double weight, double moment) {
    key[0] = cell;
    int number = cells.add(key, 0);
    if (number == weights.length) {
      weights = Arrays.copyOf(weights, 2 * number);
      moments = Arrays.copyOf(moments, 2 * number);
    }
    weights[number] += weight;
    moments[number] += moment;
  }

  public void merge(SparseHistogram that) {
    if (that.width > width) {
      widenTo(that.width);
    }
    addCells(that.cells, that.weights, that.moments, that.width);
    shrink();
  }

  private void shrink() {
    while (cells.size() > MOST_CELLS) {
      widenTo(width * leastWidening());
    }
  }

  /**
   * Each doubling merges the cells that differ only in one more bit, so this is the first to merge.
   */
  private double leastWidening() {
    double[] sorted = Arrays.copyOf(cells.points(), cells.size());
    Arrays.sort(sorted);
    double factor = 1;
    for (int count = sorted.length; count > MOST_CELLS; ) {
      factor *= 2;
      count = 1;
      for (int i = 1; i < sorted.length; i++) {
        count += Math.floor(sorted[i] / factor) == Math.floor(sorted[i - 1] / factor) ? 0 : 1;
      }
    }
    return factor;
  }

  private void widenTo(double wider) {
    PointIndex oldCells = cells;
    double[] oldWeights = weights;
    double[] oldMoments = moments;
    double oldWidth = width;
    width = wider;
    cells = new PointIndex(1);
    weights = new double[oldWeights.length];
    moments = new double[oldWeights.length];
    addCells(oldCells, oldWeights, oldMoments, oldWidth);
  }

  private void addCells(
      PointIndex others, double[] theirWeights, double[] theirMoments, double theirWidth) {
    for (int i = 0; i < others.size(); i++) {
      double start = others.points()[i] * theirWidth;
      double cell = Math.floor(start / width);
      addTo(cell, theirWeights[i], theirMoments[i] + theirWeights[i] * (start - cell * width));
    }
  }

  /** The cells' centres of mass, in order. */
  public Samples sorted() {
    double[] places = new double[size()];
    Arrays.setAll(places, i -> cells.points()[i] * width + moments[i] / weights[i]);
    double[] kept = Arrays.copyOf(weights, size());
    KdOrder.sort(places, kept, new double[] {1}, 1);
    return new Samples(places, kept);
  }
}
