package io.sparkpwl.internal.density.samples;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;

/** Numbers distinct points from 0, in the order that they come. 0.0 equals -0.0; none is NaN. */
public final class PointIndex implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /**
   * A small index is looked up for every row, so it is kept sparse enough to rarely probe twice.
   */
  private static final int SPARSE_UP_TO = 1 << 11;

  private final int width;
  private double[] points;
  private int size;

  /**
   * Open addressing: a point's number plus 1, or 0. The bits that no number needs are from the
   * point's hash, so that a collision rarely costs a look at the other point.
   */
  private int[] slots = new int[8];

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads.
  private transient int prefetched;

  public PointIndex(int width) {
    this.width = width;
    this.points = new double[slots.length / 2 * width];
  }

  public int size() {
    return size;
  }

  /** The points by number, one after another; the array may be longer than they are. */
  public double[] points() {
    return points;
  }

  /** The number of the point that starts at {@code source[at]}, or -1. */
  public int find(double[] source, int at) {
    return numberIn(slotOf(source, at, hash(source, at)));
  }

  /** The number of the point that starts at {@code source[at]}, which is added if it is new. */
  public int add(double[] source, int at) {
    long hash = hash(source, at);
    int slot = slotOf(source, at, hash);
    if (slots[slot] != 0) {
      return numberIn(slot);
    }
    System.arraycopy(source, at, points, size * width, width);
    slots[slot] = tag(hash) | ++size;
    if (size * width == points.length) {
      grow();
    }
    return size - 1;
  }

  /**
   * Brings into the cache what {@link #add} will need for the points numbered from {@code from} up
   * to {@code to}. In this tight loop the processor waits for many at once.
   */
  public void prefetch(double[] source, int from, int to) {
    int seen = 0;
    for (int point = from; point < to; point++) {
      seen |= slots[firstSlot(hash(source, point * width))];
    }
    prefetched = seen;
  }

  private int numberIn(int slot) {
    return (slots[slot] & (slots.length - 1)) - 1;
  }

  private int slotOf(double[] source, int at, long hash) {
    int slot = firstSlot(hash);
    while (slots[slot] != 0
        && ((slots[slot] & -slots.length) != tag(hash) || !isAt(numberIn(slot), source, at))) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private long hash(double[] source, int at) {
    long hash = 0;
    for (int k = 0; k < width; k++) {
      hash ^= Double.doubleToRawLongBits(source[at + k] + 0.0);
      hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    }
    return hash;
  }

  private int tag(long hash) {
    return (int) hash & -slots.length;
  }

  private int firstSlot(long hash) {
    return (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1));
  }

  private boolean isAt(int number, double[] source, int at) {
    for (int k = 0; k < width; k++) {
      if (points[number * width + k] != source[at + k]) {
        return false;
      }
    }
    return true;
  }

  private void grow() {
    points = Arrays.copyOf(points, 2 * points.length);
    slots = new int[(size <= SPARSE_UP_TO ? 16 : 4) * size];
    for (int number = 0; number < size; number++) {
      long hash = hash(points, number * width);
      int slot = firstSlot(hash);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = tag(hash) | (number + 1);
    }
  }
}
