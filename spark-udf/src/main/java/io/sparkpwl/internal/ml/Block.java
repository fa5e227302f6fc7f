package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Some or all of a model's samples, by group number. */
record Block(Map<Integer, Samples> samples) implements Serializable {
  /** Puts each group's samples in the order that scoring needs. */
  Block arrange(FittedGroups fit) {
    samples.forEach((group, points) -> points.arrange(fit.groups.get(group).spec));
    return this;
  }

  long size() {
    return samples.values().stream().mapToLong(Samples::size).sum();
  }

  /** Gathers rows and smaller blocks. */
  static final class Builder {
    private final FittedGroups fit;
    private final boolean binned;
    private final @Nullable SampleBuffer[] buffers;
    private long size;

    Builder(FittedGroups fit, boolean binned) {
      this.fit = fit;
      this.binned = binned;
      buffers = new SampleBuffer[fit.groups.size()];
    }

    void add(int group, double[] points, int at, double weight) {
      SampleBuffer buffer = buffers[group];
      if (buffer == null) {
        buffer = new SampleBuffer(fit.groups.get(group).spec, binned);
        buffers[group] = buffer;
      }
      size -= buffer.size();
      buffer.add(points, at, weight);
      size += buffer.size();
    }

    void add(Block block) {
      int dimensions = fit.dimensions();
      block.samples.forEach(
          (group, points) -> {
            for (int i = 0; i < points.size(); i++) {
              add(group, points.coordinates(), i * dimensions, points.weights()[i]);
            }
          });
    }

    long size() {
      return size;
    }

    Block build() {
      Map<Integer, Samples> samples = new HashMap<>();
      for (int group = 0; group < buffers.length; group++) {
        SampleBuffer buffer = buffers[group];
        if (buffer != null) {
          samples.put(group, buffer.toSamples());
        }
      }
      return new Block(samples);
    }
  }
}
