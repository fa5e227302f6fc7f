package io.sparkpwl.internal.density;

import io.sparkpwl.internal.density.line.LinearBins;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gathers rows into as few samples as give the same density.
 *
 * <p>Rows at one point become two samples: the heaviest row, and all the others. One sample would
 * lose the light rows when the heavy one is subtracted for a leave-one-out score.
 */
public final class SampleBuffer {
  private final int dimensions;
  private final PointIndex index;
  private final @Nullable LinearBins bins;

  /** For each point, its heaviest weight and the sum of its others. */
  private double[] weights = new double[2];

  private int size;

  /** With {@code binned}, dense rows are replaced by bins, and so cannot be left out later. */
  public SampleBuffer(SumSpec spec, boolean binned) {
    dimensions = spec.dimensions();
    index = new PointIndex(dimensions);
    bins = binned ? new LinearBins(spec) : null;
  }

  /** Whether a buffer for this kernel can be binned. */
  public static boolean canBin(SumSpec spec) {
    return spec.dimensions() == 1 && spec.kernel().isSmooth();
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

  public Samples toSamples() {
    double[] coordinates = new double[size() * dimensions];
    double[] kept = new double[size()];
    int count = bins == null ? 0 : bins.copyTo(coordinates, kept);
    for (int slot = 0; slot < 2 * index.size(); slot++) {
      if (weights[slot] > 0) {
        System.arraycopy(
            index.points(), slot / 2 * dimensions, coordinates, count * dimensions, dimensions);
        kept[count++] = weights[slot];
      }
    }
    return count == kept.length
        ? new Samples(coordinates, kept)
        : new Samples(Arrays.copyOf(coordinates, count * dimensions), Arrays.copyOf(kept, count));
  }
}
