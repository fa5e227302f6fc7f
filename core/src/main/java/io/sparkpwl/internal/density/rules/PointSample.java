package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.samples.PointIndex;
import java.io.Serial;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some thousands of the rows' distinct points, each with all its rows. A point's hash decides
 * whether it is kept, so the sample does not depend on the rows' order or their merging.
 */
public final class PointSample implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final int dimensions;
  private PointIndex points;
  private double[] weights = new double[4];
  private double[] rows = new double[4];

  /** A point is kept if its hash starts with this many zeros. */
  private int zeros;

  public PointSample(int dimensions) {
    this.dimensions = dimensions;
    points = new PointIndex(dimensions);
  }

  public int size() {
    return points.size();
  }

  /** Whether every distinct point is here. */
  public boolean isWhole() {
    return zeros == 0;
  }

  public void add(double[] point, double weight) {
    add(point, 0, weight, 1);
    shrink();
  }

  private void add(double[] source, int at, double weight, double count) {
    if (Long.numberOfLeadingZeros(hash(source, at)) >= zeros) {
      int number = points.add(source, at);
      if (number == weights.length) {
        weights = Arrays.copyOf(weights, 2 * number);
        rows = Arrays.copyOf(rows, 2 * number);
      }
      weights[number] += weight;
      rows[number] += count;
    }
  }

  /** Of the mantissas above all, though a change of units still gives another sample. */
  private long hash(double[] source, int at) {
    long hash = 1;
    for (int k = 0; k < dimensions; k++) {
      hash += Double.doubleToLongBits(source[at + k] + 0.0);
      hash = (hash ^ (hash >>> 30)) * 0xBF58476D1CE4E5B9L;
      hash = (hash ^ (hash >>> 27)) * 0x94D049BB133111EBL;
    }
    return hash;
  }

  public void merge(PointSample that) {
    if (that.zeros > zeros) {
      keepOnly(that.zeros);
    }
    addAll(that.points, that.weights, that.rows);
    shrink();
  }

  private void addAll(PointIndex others, double[] theirWeights, double[] theirRows) {
    for (int i = 0; i < others.size(); i++) {
      add(others.points(), i * dimensions, theirWeights[i], theirRows[i]);
    }
  }

  /** Sums over them cost more with each dimension. */
  private int mostPoints() {
    return dimensions == 1 ? 1 << 15 : dimensions <= 3 ? 1 << 14 : 1 << 13;
  }

  private void shrink() {
    while (size() > mostPoints()) {
      keepOnly(zeros + 1);
    }
  }

  private void keepOnly(int moreZeros) {
    PointIndex old = points;
    double[] oldWeights = weights;
    double[] oldRows = rows;
    zeros = moreZeros;
    points = new PointIndex(dimensions);
    weights = new double[oldWeights.length];
    rows = new double[oldWeights.length];
    addAll(old, oldWeights, oldRows);
  }

  public double[] toNumbers() {
    return DoubleBuffer.allocate(2 + size() * (dimensions + 2))
        .put(zeros)
        .put(size())
        .put(points.points(), 0, size() * dimensions)
        .put(weights, 0, size())
        .put(rows, 0, size())
        .array();
  }

  /** Reads {@link #toNumbers} into an empty sample of as many dimensions. */
  public void restore(DoubleBuffer numbers) {
    zeros = (int) numbers.get();
    int count = (int) numbers.get();
    double[] all = new double[count * (dimensions + 2)];
    numbers.get(all);
    for (int i = 0; i < count; i++) {
      add(all, i * dimensions, all[count * dimensions + i], all[count * (dimensions + 1) + i]);
    }
  }

  /** A distinct point, with the weight and the number of its rows. */
  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  public record Entry(double[] point, double weight, double rows) {}

  /** In the order of their coordinates. */
  public List<Entry> entries() {
    return IntStream.range(0, size())
        .mapToObj(
            i ->
                new Entry(
                    Arrays.copyOfRange(points.points(), i * dimensions, (i + 1) * dimensions),
                    weights[i],
                    rows[i]))
        .sorted((a, b) -> Arrays.compare(a.point, b.point))
        .toList();
  }
}
