package io.sparkpwl.internal.density.samples;

import java.io.Serializable;

/**
 * Weighted points.
 *
 * @param coordinates finite, one point after another
 * @param weights positive, with a finite sum
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record Samples(double[] coordinates, double[] weights) implements Serializable {
  public int size() {
    return weights.length;
  }

  /** Rearranges the points, in place, into the order that a {@link SampleTree} needs. */
  public Samples arrange(SumSpec spec) {
    KdOrder.sort(coordinates, weights, spec.units(), SampleTree.leafSize(spec));
    return this;
  }
}
