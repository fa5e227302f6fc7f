package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;

/**
 * Linear binning in one dimension: a row's weight is shared between the two nearest nodes by their
 * hat functions, which is to interpolate the kernel linearly. That costs a quarter of the
 * tolerance.
 *
 * <p>Nodes exist only on the pages where rows crowd, so an outlier neither coarsens the bins nor
 * adds any. Their spacing is a power of two, so that binning a node again leaves it as it is.
 */
public final class LinearBins {
  public static final int PAGE_BINS = 1024;
  private static final int ROWS_BEFORE_BINNING = 64;

  /** The nodes are too many for the cache, and updates in a tight loop wait for it together. */
  private static final int QUEUE_LENGTH = 256;

  private final double width;
  private final double binsPerUnit;
  private final PointIndex pageIndex = new PointIndex(1);
  private final double[] key = new double[1];

  /** The weights at the nodes, page after page. */
  private double[] nodes = new double[0];

  private int capacity;

  // Updates yet to be made: a bin's left node, and the weight for that and for the right one.
  private int[] queuedBins = new int[0];
  private double[] queuedWeights = new double[0];
  private int queued;

  /** For each page met: the rows turned away so far, or the complement of its start in nodes. */
  private int[] states = new int[1];

  public LinearBins(SumSpec spec) {
    // The mean squared distance of what makes up a density is at most 2 E, and E = 30 is the worst.
    double curvature = spec.kernel().curvature(Math.sqrt(60));
    double widest = spec.units()[0] * Math.sqrt(2 * spec.tolerance() / curvature);
    width = Math.scalb(1.0, Math.getExponent(widest));
    binsPerUnit = 1 / width;
  }

  /** Bins a row, or returns false if the caller must keep it. */
  public boolean absorb(double x, double weight) {
    double position = x * binsPerUnit;
    if (!(Math.abs(position) < 0x1p52)) {
      return false;
    }
    key[0] = Math.floor(position / PAGE_BINS);
    int met = pageIndex.add(key, 0);
    if (met == states.length) {
      states = Arrays.copyOf(states, 2 * met);
    }
    if (states[met] >= 0) {
      if (++states[met] <= ROWS_BEFORE_BINNING) {
        return false;
      }
      states[met] = ~addPage();
    }
    position -= key[0] * PAGE_BINS;
    int bin = Math.min((int) position, PAGE_BINS - 1);
    double share = position - bin;
    queuedBins[queued] = ~states[met] + bin;
    queuedWeights[2 * queued] = weight * (1 - share);
    queuedWeights[2 * queued + 1] = weight * share;
    if (++queued == QUEUE_LENGTH) {
      flush();
    }
    return true;
  }

  private int addPage() {
    if (capacity == 0) {
      queuedBins = new int[QUEUE_LENGTH];
      queuedWeights = new double[2 * QUEUE_LENGTH];
    }
    int start = capacity;
    capacity += PAGE_BINS + 1;
    if (capacity > nodes.length) {
      nodes = Arrays.copyOf(nodes, capacity + start);
    }
    return start;
  }

  private void flush() {
    for (int i = 0; i < queued; i++) {
      nodes[queuedBins[i]] += queuedWeights[2 * i];
      nodes[queuedBins[i] + 1] += queuedWeights[2 * i + 1];
    }
    queued = 0;
  }

  public int capacity() {
    return capacity;
  }

  /** Where the page of {@code x} starts; {@code x} itself where no page can be. */
  public double pageStart(double x) {
    double position = x * binsPerUnit;
    return Math.abs(position) < 0x1p52 ? Math.floor(position / PAGE_BINS) * PAGE_BINS * width : x;
  }

  /** Takes a node, with the start of the page whose rows gave it that weight. */
  public interface NodeSink {
    void accept(double x, double weight, double pageStart);
  }

  /** Gives the nodes that have weight. */
  public void forEachNode(NodeSink sink) {
    flush();
    for (int met = 0; met < pageIndex.size(); met++) {
      double first = pageIndex.points()[met] * PAGE_BINS;
      for (int node = 0; states[met] < 0 && node <= PAGE_BINS; node++) {
        if (nodes[~states[met] + node] > 0) {
          sink.accept((first + node) * width, nodes[~states[met] + node], first * width);
        }
      }
    }
  }
}
