package io.sparkpwl.internal.density.samples;

import io.sparkpwl.internal.backend.Tiles;
import java.util.Arrays;

/**
 * Bounding boxes and weights over samples in {@link KdOrder}. Nodes are numbered in preorder from
 * the root, 0. With several dimensions, the leaves are the pair kernel's tiles.
 */
public final class SampleTree {
  private static final int LINE_LEAF_SIZE = 16;

  public final SumSpec spec;
  public final int dimensions;
  public final double[] coordinates;
  public final double[] weights;

  /** Each node's corners, one node after another. */
  public final double[] lo;

  public final double[] hi;

  private final int leafSize;
  private final int[] from;
  private final int[] to;
  private final double[] nodeWeights;

  public SampleTree(SumSpec spec, Samples samples) {
    this.spec = spec;
    dimensions = spec.dimensions();
    coordinates = samples.coordinates();
    weights = samples.weights();
    leafSize = leafSize(spec);
    int nodes = 2 * ((samples.size() + leafSize - 1) / leafSize) - 1;
    lo = new double[nodes * dimensions];
    hi = new double[nodes * dimensions];
    from = new int[nodes];
    to = new int[nodes];
    nodeWeights = new double[nodes];
    Arrays.fill(lo, Double.POSITIVE_INFINITY);
    Arrays.fill(hi, Double.NEGATIVE_INFINITY);
    build(0, 0, samples.size());
  }

  public static int leafSize(SumSpec spec) {
    return spec.dimensions() == 1 ? LINE_LEAF_SIZE : Tiles.SIZE;
  }

  private void build(int node, int first, int end) {
    from[node] = first;
    to[node] = end;
    if (isLeaf(node)) {
      for (int sample = first; sample < end; sample++) {
        include(node, coordinates, coordinates, sample, weights[sample]);
      }
      return;
    }
    int split = KdOrder.split(first, end, leafSize);
    build(left(node), first, split);
    build(right(node), split, end);
    include(node, lo, hi, left(node), nodeWeights[left(node)]);
    include(node, lo, hi, right(node), nodeWeights[right(node)]);
  }

  private void include(int node, double[] los, double[] his, int part, double weight) {
    for (int k = 0; k < dimensions; k++) {
      lo[node * dimensions + k] = Math.min(lo[node * dimensions + k], los[part * dimensions + k]);
      hi[node * dimensions + k] = Math.max(hi[node * dimensions + k], his[part * dimensions + k]);
    }
    nodeWeights[node] += weight;
  }

  public int nodes() {
    return from.length;
  }

  public boolean isLeaf(int node) {
    return to[node] - from[node] <= leafSize;
  }

  public int left(int node) {
    return node + 1;
  }

  public int right(int node) {
    int samplesOnLeft = to[node + 1] - from[node + 1];
    return node + 2 * (samplesOnLeft >> Integer.numberOfTrailingZeros(leafSize));
  }

  public int from(int node) {
    return from[node];
  }

  public int to(int node) {
    return to[node];
  }

  public boolean holds(int node, int sample) {
    return from[node] <= sample && sample < to[node];
  }

  public double weight(int node) {
    return nodeWeights[node];
  }

  /** The heaviest sample that lies exactly at {@code point}, or -1. */
  public int heaviestAt(double[] point) {
    return heaviestAt(point, 0, -1);
  }

  private int heaviestAt(double[] point, int node, int best) {
    if (!isBetween(point, lo, hi, node)) {
      return best;
    }
    if (!isLeaf(node)) {
      return heaviestAt(point, right(node), heaviestAt(point, left(node), best));
    }
    for (int sample = from[node]; sample < to[node]; sample++) {
      if (isBetween(point, coordinates, coordinates, sample)
          && (best < 0 || weights[sample] > weights[best])) {
        best = sample;
      }
    }
    return best;
  }

  private boolean isBetween(double[] point, double[] los, double[] his, int part) {
    for (int k = 0; k < dimensions; k++) {
      if (point[k] < los[part * dimensions + k] || point[k] > his[part * dimensions + k]) {
        return false;
      }
    }
    return true;
  }
}
