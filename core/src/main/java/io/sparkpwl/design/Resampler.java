package io.sparkpwl.design;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Samples ever finer sets of points, and calls the function only at those that the last lacked. */
final class Resampler {
  private final Target target;
  private double[] lastX = {};
  private double[] lastY = {};

  Resampler(Target target) {
    this.target = target;
  }

  /** The values at points that do not decrease. */
  double[] sample(double[] x) {
    double[] y = new double[x.length];
    IntStream.Builder unknown = IntStream.builder();
    for (int i = 0, k = 0; i < x.length; i++) {
      while (k < lastX.length && lastX[k] < x[i]) {
        k++;
      }
      if (k < lastX.length && lastX[k] == x[i]) {
        y[i] = lastY[k];
      } else {
        unknown.add(i);
      }
    }
    int[] fresh = unknown.build().toArray();
    double[] values = target.sample(Arrays.stream(fresh).mapToDouble(i -> x[i]).toArray());
    for (int k = 0; k < fresh.length; k++) {
      y[fresh[k]] = values[k];
    }
    lastX = x;
    lastY = y;
    return y;
  }
}
