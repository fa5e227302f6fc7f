package io.sparkpwl.internal.density.store;

import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;

/** The rows of a density, as few samples as will give it. */
public interface RowStore {
  void add(double[] point, double weight);

  /** Takes what another store gave. */
  void add(Kept other);

  /** The samples held, apart from a bounded number of rows that are yet to be merged. */
  int size();

  /** The arrays are not changed later. */
  Kept kept();

  /**
   * A store's samples, and what was lost in making them.
   *
   * @param level rows within a cell of 2^level may have been replaced
   * @param moved the greatest magnitude of a row that was replaced; 0 if none was
   */
  record Kept(Samples samples, int level, double moved) {
    public static Kept exactly(Samples samples) {
      return new Kept(samples, LineCells.FINEST, 0);
    }
  }

  /** Keeps every distinct row. */
  final class Distinct implements RowStore {
    private final SampleBuffer buffer;

    public Distinct(int dimensions) {
      buffer = new SampleBuffer(dimensions);
    }

    @Override
    public void add(double[] point, double weight) {
      buffer.add(point, 0, weight);
    }

    @Override
    public void add(Kept other) {
      buffer.add(other.samples());
    }

    @Override
    public int size() {
      return buffer.size();
    }

    @Override
    public Kept kept() {
      return Kept.exactly(buffer.toSamples());
    }
  }
}
