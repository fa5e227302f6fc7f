package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.line.LinearBins;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers rows into as few samples as give the same density.
 *
 * <p>Rows at one point become two samples: the heaviest row, and all the others. One sample would
 * lose the light rows when the heavy one is subtracted for a leave-one-out score.
 */
public final class SampleBuffer {
  private static final int PREFETCHED = 128;

  private final int dimensions;
  private final PointIndex index;
  private final @Nullable LinearBins bins;

  /** For each point, its heaviest weight and the sum of its others. */
  private double[] weights = new double[2];

  private int size;

  /** A buffer that keeps every distinct row. */
  public SampleBuffer(int dimensions) {
    this(dimensions, null);
  }

  private SampleBuffer(int dimensions, @Nullable LinearBins bins) {
    this.dimensions = dimensions;
    this.bins = bins;
    index = new PointIndex(dimensions);
  }

  /** A buffer that replaces dense rows by bins, after which they cannot be left out. */
  public static SampleBuffer binned(SumSpec spec) {
    return new SampleBuffer(1, new LinearBins(spec));
  }

  /** Whether a buffer for this kernel can be binned. */
  public static boolean canBin(DensityKernel kernel, int dimensions) {
    return dimensions == 1 && kernel.isSmooth();
  }

  public void add(Samples samples) {
    for (int sample = 0; sample < samples.size(); sample++) {
      if (sample % PREFETCHED == 0 && bins == null) {
        index.prefetch(
            samples.coordinates(), sample, Math.min(samples.size(), sample + PREFETCHED));
      }
      add(samples.coordinates(), sample * dimensions, samples.weights()[sample]);
    }
  }

  /** Adds the point that starts at {@code source[at]}, with a positive weight. */
  public void add(double[] source, int at, double weight) {
    if (bins != null && bins.absorb(source[at], weight)) {
      return;
    }
    int slot = 2 * index.add(source, at);
    if (slot == weights.length) {
      weights = Arrays.copyOf(weights, 2 * slot);
    }
    if (weights[slot + 1] == 0) {
      size++;
    }
    weights[slot + 1] += Math.min(weights[slot], weight);
    weights[slot] = Math.max(weights[slot], weight);
  }

  /** The most samples that {@link #toSamples} would give now. */
  public int size() {
    return size + (bins == null ? 0 : bins.capacity());
  }

  /**
   * The point that decides where a row goes when samples are split by space. All that a row may be
   * merged into has the row's anchor, so a part's weight does not depend on the rows' order.
   */
  public double[] anchorOf(double[] point) {
    return bins == null ? point : new double[] {bins.pageStart(point[0])};
  }

  /** The most samples that the rows of one anchor come to. */
  public int mostPerAnchor() {
    return bins == null ? 2 : LinearBins.PAGE_BINS;
  }

  /** Takes samples. The arrays are reused. */
  public interface Sink {
    void accept(double[] point, double weight, double[] anchor);
  }

  public void forEach(Sink sink) {
    double[] point = new double[dimensions];
    if (bins != null) {
      double[] anchor = new double[1];
      bins.forEachNode(
          (x, weight, pageStart) -> {
            point[0] = x;
            anchor[0] = pageStart;
            sink.accept(point, weight, anchor);
          });
    }
    for (int slot = 0; slot < 2 * index.size(); slot++) {
      if (weights[slot] > 0) {
        System.arraycopy(index.points(), slot / 2 * dimensions, point, 0, dimensions);
        sink.accept(point, weights[slot], anchorOf(point));
      }
    }
  }

  public Samples toSamples() {
    DoubleBuffer coordinates = DoubleBuffer.allocate(size() * dimensions);
    DoubleBuffer kept = DoubleBuffer.allocate(size());
    forEach(
        (point, weight, anchor) -> {
          coordinates.put(point);
          kept.put(weight);
        });
    return new Samples(filled(coordinates), filled(kept));
  }

  private static double[] filled(DoubleBuffer buffer) {
    return buffer.hasRemaining()
        ? Arrays.copyOf(buffer.array(), buffer.position())
        : buffer.array();
  }
}
