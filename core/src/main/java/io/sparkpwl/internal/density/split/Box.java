package io.sparkpwl.internal.density.split;

import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serializable;
import java.util.Arrays;

/** Where some samples lie, and what they weigh. With no samples, {@code lo} is above {@code hi}. */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record Box(double[] lo, double[] hi, double weight) implements Serializable {
  public static Box around(Samples samples, int dimensions) {
    double[] lo = new double[dimensions];
    double[] hi = new double[dimensions];
    Arrays.fill(lo, Double.POSITIVE_INFINITY);
    Arrays.fill(hi, Double.NEGATIVE_INFINITY);
    for (int sample = 0, at = 0; sample < samples.size(); sample++) {
      for (int k = 0; k < dimensions; k++, at++) {
        lo[k] = Math.min(lo[k], samples.coordinates()[at]);
        hi[k] = Math.max(hi[k], samples.coordinates()[at]);
      }
    }
    return new Box(lo, hi, Arrays.stream(samples.weights()).sum());
  }

  Box union(Box that) {
    Box both = new Box(new double[lo.length], new double[lo.length], weight + that.weight);
    Arrays.setAll(both.lo, k -> Math.min(lo[k], that.lo[k]));
    Arrays.setAll(both.hi, k -> Math.max(hi[k], that.hi[k]));
    return both;
  }

  /** Sets {@code nearest} to the box's nearest point to {@code point}. */
  void clamp(double[] point, double[] nearest) {
    for (int k = 0; k < point.length; k++) {
      nearest[k] = point[k] < lo[k] ? lo[k] : point[k] > hi[k] ? hi[k] : point[k];
    }
  }
}
