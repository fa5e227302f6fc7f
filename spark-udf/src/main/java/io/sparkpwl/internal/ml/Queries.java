package io.sparkpwl.internal.ml;

import java.util.Arrays;

/** Finite queries in one flat array: for each, its group's number, its own weight and its point. */
final class Queries {
  private static final int HEADER = 2;

  private final int stride;
  private double[] values;
  private int size;

  Queries(int dimensions) {
    this(dimensions, new double[0]);
  }

  /** From what {@link #toArray} gave. */
  Queries(int dimensions, double[] values) {
    this.values = values;
    stride = HEADER + dimensions;
    size = values.length / stride;
  }

  /** Returns the new query's index. */
  int add(int group, double ownWeight, double[] points, int at) {
    if (start(size) == values.length) {
      values = Arrays.copyOf(values, Math.max(16 * stride, 2 * values.length));
    }
    values[start(size)] = group;
    values[start(size) + 1] = ownWeight;
    System.arraycopy(points, at, values, point(size), stride - HEADER);
    return size++;
  }

  int size() {
    return size;
  }

  /** The numbers for each query. */
  int stride() {
    return stride;
  }

  double[] values() {
    return values;
  }

  /** Where a query starts in {@link #values}. */
  int start(int query) {
    return query * stride;
  }

  /** Where a query's point starts in {@link #values}. */
  int point(int query) {
    return start(query) + HEADER;
  }

  int group(int query) {
    return (int) values[start(query)];
  }

  double ownWeight(int query) {
    return values[start(query) + 1];
  }

  double[] toArray() {
    return Arrays.copyOf(values, start(size));
  }
}
