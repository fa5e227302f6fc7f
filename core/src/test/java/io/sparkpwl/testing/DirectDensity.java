package io.sparkpwl.testing;

import io.sparkpwl.internal.backend.Kernel;

/** The oracle for densities: each kernel written out again, and summed over every sample. */
public final class DirectDensity {
  private DirectDensity() {}

  /** The logarithm of the kernel between query q and sample s, scaled to 1 at distance 0. */
  public static double logProfile(
      Kernel kernel, double[] h, double[] queries, int q, double[] samples, int s) {
    double square = 0;
    double cauchy = 0;
    for (int k = 0; k < h.length; k++) {
      double offset = (queries[q * h.length + k] - samples[s * h.length + k]) / h[k];
      square += offset * offset;
      cauchy -= kernel == Kernel.CAUCHY ? Math.log1p(offset * offset) : 0;
    }
    if (kernel.isCompact() && !(square < 1)) {
      return Double.NEGATIVE_INFINITY;
    }
    return switch (kernel) {
      case GAUSSIAN -> -square / 2;
      case TOPHAT -> 0;
      case EPANECHNIKOV -> Math.log(1 - square);
      case EXPONENTIAL -> -Math.sqrt(square);
      case LINEAR -> Math.log(1 - Math.sqrt(square));
      case COSINE -> Math.log(Math.cos(Math.PI / 2 * Math.sqrt(square)));
      case CAUCHY -> cauchy;
    };
  }
}
