package io.sparkpwl.internal.density.samples;

import java.io.Serializable;
import java.util.function.ObjDoubleConsumer;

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

  public Samples copy() {
    return new Samples(coordinates.clone(), weights.clone());
  }

  /** Gives each point, in an array that is reused, and its weight. */
  public void forEach(int dimensions, ObjDoubleConsumer<double[]> action) {
    double[] point = new double[dimensions];
    for (int sample = 0; sample < weights.length; sample++) {
      for (int k = 0; k < dimensions; k++) {
        point[k] = coordinates[sample * dimensions + k];
      }
      action.accept(point, weights[sample]);
    }
  }

  /** Rearranges the points, in place, into the order that a {@link SampleTree} needs. */
  public Samples arrange(SumSpec spec) {
    KdOrder.sort(coordinates, weights, spec.units(), SampleTree.leafSize(spec));
    return this;
  }
}
