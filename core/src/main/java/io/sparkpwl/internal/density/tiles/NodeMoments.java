package io.sparkpwl.internal.density.tiles;

import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;

/**
 * Sums a whole node at once, for a query that has all of it within the kernel's <em>core</em>: the
 * ball in which the profile is (1 − r²)^power. That is nearly all the reach of the tophat, the
 * Epanechnikov kernel and the quartic. Any other kernel's core is the plateau on which it is 1.
 *
 * <p>Moments are means, in units, about the node's centroid, so they keep their digits far from 0.
 */
final class NodeMoments {
  /** Nearer the edge, the moments' rounding would be a large part of a small sum. */
  private static final double MOST_CORE_SIZE = 0.999;

  /** With more, hardly a node fits in the core, and the quartic's moments outgrow the samples. */
  private static final int MOST_DIMENSIONS = 8;

  /** The {@linkplain io.sparkpwl.internal.backend.DensityKernel#sizeAt size} of the core. */
  final double coreSize;

  private final SampleTree tree;
  private final int d;
  private final int power;
  private final double[] perUnit;
  private final boolean[] fitsInCore;

  // A node's record has its centroid, from its low corner, and then, for offsets x from that:
  // |x|², and for the quartic |x|⁴, x |x|² and x xᵀ. These are their places.
  private final int second;
  private final int fourth;
  private final int third;
  private final int products;
  private final int length;
  private final double[] records;

  /** On a plateau, the log profile is within {@code plateauError} of 0. */
  NodeMoments(SampleTree tree, double plateauError) {
    this.tree = tree;
    d = tree.dimensions;
    power =
        switch (tree.spec.kernel()) {
          case EPANECHNIKOV -> d <= MOST_DIMENSIONS ? 1 : 0;
          case QUARTIC -> d <= MOST_DIMENSIONS ? 2 : 0;
          default -> 0;
        };
    double plateau = tree.spec.kernel().sizeAt(-plateauError);
    coreSize =
        power > 0
            ? MOST_CORE_SIZE
            : tree.spec.kernel().isCompact() ? Math.min(plateau, MOST_CORE_SIZE) : plateau;
    perUnit = Arrays.stream(tree.spec.units()).map(unit -> 1 / unit).toArray();
    second = d;
    fourth = second + 1;
    third = fourth + 1;
    products = third + d;
    length = power == 0 ? 0 : power == 1 ? fourth : products + d * d;
    records = new double[tree.nodes() * length];
    fitsInCore = new boolean[tree.nodes()];
    double[] offsets = new double[d * SampleTree.leafSize(tree.spec)];
    for (int node = tree.nodes() - 1; node >= 0; node--) {
      fitsInCore[node] = sizeFromMiddle(node) < coreSize;
      if (fitsInCore[node] && power > 0) {
        summarise(node, offsets);
      }
    }
  }

  /** For a product it is a little less, which only lets a few more nodes be tried. */
  private double sizeFromMiddle(int node) {
    double size = tree.spec.kernel().isProduct() ? 1 : 0;
    for (int k = 0, at = node * d; k < d; k++, at++) {
      double half = (tree.hi[at] - tree.lo[at]) * perUnit[k] / 2;
      size += half * half;
    }
    return size;
  }

  /** From the node's <em>parts</em>: its samples, or its two children. */
  private void summarise(int node, double[] offsets) {
    boolean leaf = tree.isLeaf(node);
    int parts = leaf ? tree.to(node) - tree.from(node) : 2;
    int at = node * length;
    for (int part = 0; part < parts; part++) {
      int number = numberOf(node, part);
      double share = shareOf(node, number);
      for (int k = 0; k < d; k++) {
        double corner = (leaf ? tree.coordinates : tree.lo)[number * d + k];
        double offset = (corner - tree.lo[node * d + k]) * perUnit[k];
        offsets[part * d + k] = leaf ? offset : offset + records[number * length + k];
        records[at + k] += share * offsets[part * d + k];
      }
    }
    double[] shift = new double[d];
    double[] point = new double[length];
    for (int part = 0; part < parts; part++) {
      for (int k = 0; k < d; k++) {
        shift[k] = offsets[part * d + k] - records[at + k];
      }
      int number = numberOf(node, part);
      include(at, shareOf(node, number), shift, leaf ? point : records, leaf ? 0 : number * length);
    }
  }

  private int numberOf(int node, int part) {
    return tree.isLeaf(node)
        ? tree.from(node) + part
        : part == 0 ? tree.left(node) : tree.right(node);
  }

  private double shareOf(int node, int number) {
    return (tree.isLeaf(node) ? tree.weights[number] : tree.weight(number)) / tree.weight(node);
  }

  /**
   * Adds a part whose centroid lies at {@code shift}, and whose record is at {@code part[from]}.
   */
  private void include(int at, double share, double[] shift, double[] part, int from) {
    double square = 0;
    for (int k = 0; k < d; k++) {
      square += shift[k] * shift[k];
    }
    double spread = part[from + second];
    records[at + second] += share * (spread + square);
    if (power == 2) {
      double fourthPower = part[from + fourth] + square * (square + 2 * spread);
      for (int k = 0; k < d; k++) {
        double turned = 0;
        for (int j = 0, entry = products + k * d; j < d; j++, entry++) {
          turned += part[from + entry] * shift[j];
          records[at + entry] += share * (part[from + entry] + shift[k] * shift[j]);
        }
        double skew = part[from + third + k];
        records[at + third + k] += share * (skew + 2 * turned + shift[k] * (spread + square));
        fourthPower += 4 * shift[k] * (turned + skew);
      }
      records[at + fourth] += share * fourthPower;
    }
  }

  /** Whether the node is small enough to lie in the core of some query. */
  boolean fitsInCore(int node) {
    return fitsInCore[node];
  }

  /** The mean profile of a node in the core of the query that starts at {@code queries[from]}. */
  double meanProfile(int node, double[] queries, int from, double[] offset) {
    if (power == 0) {
      return 1;
    }
    int at = node * length;
    double atCentroid = 1;
    for (int k = 0; k < d; k++) {
      offset[k] = (queries[from + k] - tree.lo[node * d + k]) * perUnit[k] - records[at + k];
      atCentroid -= offset[k] * offset[k];
    }
    if (power == 1) {
      return atCentroid - records[at + second];
    }
    // The mean of (atCentroid + 2 offset·x − |x|²)², in which x itself has a mean of 0.
    double mean = atCentroid * (atCentroid - 2 * records[at + second]) + records[at + fourth];
    for (int k = 0; k < d; k++) {
      double turned = -records[at + third + k];
      for (int j = 0; j < d; j++) {
        turned += records[at + products + k * d + j] * offset[j];
      }
      mean += 4 * offset[k] * turned;
    }
    return mean;
  }
}
