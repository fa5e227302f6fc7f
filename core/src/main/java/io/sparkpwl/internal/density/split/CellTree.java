package io.sparkpwl.internal.density.split;

import io.sparkpwl.internal.density.samples.KdOrder;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A k-d tree that cuts all of space into cells with about as many samples each. Nodes are numbered
 * in preorder from the root, 0, and so a node's left child follows it.
 */
public final class CellTree implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** The middle of this many points shows a node's shape, whatever its outliers. */
  private static final int POINTS_FOR_SHAPE = 128;

  /**
   * A node over the cells from {@code firstCell} on. Unless it is a leaf, whose axis is -1, a point
   * goes to its left child if it lies below the threshold.
   */
  record Node(int firstCell, int axis, double threshold, int right) implements Serializable {
    boolean isLeaf() {
      return axis < 0;
    }
  }

  final Node[] nodes;

  private CellTree(List<Node> nodes) {
    this.nodes = nodes.toArray(Node[]::new);
  }

  /**
   * Cuts space until a cell is expected to hold at most {@code cellSize} samples.
   *
   * @param guides distinct points, each weighted by the samples that it stands for; rearranged
   */
  public static CellTree cut(SumSpec spec, Samples guides, double cellSize) {
    Cutter cutter = new Cutter(spec.units(), guides, cellSize);
    cutter.cut(0, guides.size());
    return new CellTree(cutter.nodes);
  }

  public int cells() {
    return (nodes.length + 1) / 2;
  }

  /** The cell of any point, finite or not. */
  public int cellOf(double[] point) {
    int number = 0;
    Node node = nodes[0];
    while (!node.isLeaf()) {
      // Read first, so that the choice compiles without a branch, which would be mispredicted.
      int right = node.right;
      number = point[node.axis] < node.threshold ? number + 1 : right;
      node = nodes[number];
    }
    return node.firstCell;
  }

  private static final class Cutter {
    final List<Node> nodes = new ArrayList<>();
    private final double[] units;
    private final double[] coordinates;
    private final double[] weights;
    private final double cellSize;
    private int cells;

    Cutter(double[] units, Samples guides, double cellSize) {
      this.units = units;
      this.cellSize = cellSize;
      coordinates = guides.coordinates();
      weights = guides.weights();
    }

    void cut(int from, int to) {
      int number = nodes.size();
      int firstCell = cells;
      nodes.add(new Node(firstCell, -1, 0, 0));
      if (to - from < 2 || Arrays.stream(weights, from, to).sum() <= cellSize) {
        cells++;
        return;
      }
      int axis = widestAxis(from, to);
      double threshold = evenThreshold(sorted(axis, from, to, 1));
      int middle = moveBelowFirst(from, to, axis, threshold);
      cut(from, middle);
      nodes.set(number, new Node(firstCell, axis, threshold, nodes.size()));
      cut(middle, to);
    }

    private int widestAxis(int from, int to) {
      int axis = widestAxis(from, to, Math.max(1, (to - from) / POINTS_FOR_SHAPE), 0.1);
      return axis >= 0 ? axis : widestAxis(from, to, 1, 0);
    }

    /** -1 if the points that are looked at, less a share at each end, are all the same. */
    private int widestAxis(int from, int to, int stride, double trimmed) {
      int widest = -1;
      double widestExtent = -1;
      for (int axis = 0; axis < units.length; axis++) {
        double[] values = sorted(axis, from, to, stride);
        int end = (int) (trimmed * values.length);
        double width = values[values.length - 1 - end] - values[end];
        if (width > 0 && width / units[axis] > widestExtent) {
          widestExtent = width / units[axis];
          widest = axis;
        }
      }
      return widest;
    }

    private double[] sorted(int axis, int from, int to, int stride) {
      double[] values = new double[(to - from + stride - 1) / stride];
      Arrays.setAll(values, i -> coordinates[(from + i * stride) * units.length + axis]);
      Arrays.sort(values);
      return values;
    }

    /** The value nearest the median that is above the one before it; not all are equal. */
    private static double evenThreshold(double[] sorted) {
      int middle = sorted.length / 2;
      for (int step = 0; ; step++) {
        for (int at : new int[] {middle - step, middle + step}) {
          if (at > 0 && at < sorted.length && sorted[at] > sorted[at - 1]) {
            return sorted[at];
          }
        }
      }
    }

    private int moveBelowFirst(int from, int to, int axis, double threshold) {
      int below = from;
      for (int guide = from; guide < to; guide++) {
        if (coordinates[guide * units.length + axis] < threshold) {
          KdOrder.swap(coordinates, weights, units.length, guide, below++);
        }
      }
      return below;
    }
  }
}
