package io.sparkpwl.internal.density.store;

import io.sparkpwl.internal.density.samples.KdOrder;
import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;

/** Sorts weighted points on a line. The JDK has no sort that moves a second array along. */
final class LineOrder {
  private LineOrder() {}

  static void sort(Samples samples) {
    double[] weights = samples.weights();
    if (Arrays.stream(weights).allMatch(weight -> weight == weights[0])) {
      Arrays.sort(samples.coordinates());
    } else {
      KdOrder.sort(samples.coordinates(), weights, new double[] {1}, 1);
    }
  }
}
