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

  /** Open addressing: a point's number plus 1, or 0. */
  private int[] slots = new int[8];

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
    return slots[slotOf(source, at)] - 1;
  }

  /** The number of the point that starts at {@code source[at]}, which is added if it is new. */
  public int add(double[] source, int at) {
    int slot = slotOf(source, at);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    System.arraycopy(source, at, points, size * width, width);
    slots[slot] = ++size;
    if (size * width == points.length) {
      grow();
    }
    return size - 1;
  }

  private int slotOf(double[] source, int at) {
    int slot = firstSlot(source, at);
    while (slots[slot] != 0 && !isAt(slots[slot] - 1, source, at)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private int firstSlot(double[] source, int at) {
    long hash = 0;
    for (int k = 0; k < width; k++) {
      hash ^= Double.doubleToRawLongBits(source[at + k] + 0.0);
      hash = (hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L;
    }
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
      int slot = firstSlot(points, number * width);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = number + 1;
    }
  }
}
