package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.Samples;
import org.jspecify.annotations.Nullable;

/** Every pair in turn, where there are too few to repay a tree. */
final class DirectSum {
  private static final int MOST_SAMPLES = 128;
  private static final int MOST_PAIRS = 4096;

  /** Below this share of the weight, terms may have underflowed. */
  private static final double LEAST_SHARE = 1e-280;

  private DirectSum() {}

  /** Null if there are too many pairs, or a sum is so small that it needs logarithms. */
  static @Nullable Sums attempt(DensityFit fit, Samples samples, Queries queries, boolean cdf) {
    if (samples.size() > MOST_SAMPLES || (long) samples.size() * queries.size() > MOST_PAIRS) {
      return null;
    }
    DensityKernel kernel = fit.spec().kernel();
    double[] units = fit.spec().units();
    double least = LEAST_SHARE * Math.max(1, fit.weights().total());
    double[] point = new double[units.length];
    double[] offsets = new double[units.length];
    Sums sums = Sums.empty(queries.size());
    for (int query = 0; query < queries.size(); query++) {
      queries.copyPoint(query, point);
      double own = queries.ownWeights()[query];
      int ownSample = own > 0 ? ownSample(samples, point, own) : -1;
      double sum = 0;
      double below = 0;
      for (int sample = 0, at = 0; sample < samples.size(); sample++) {
        for (int k = 0; k < units.length; k++) {
          offsets[k] = (point[k] - samples.coordinates()[at++]) / units[k];
        }
        double weight = samples.weights()[sample] - (sample == ownSample ? own : 0);
        sum += weight * kernel.at(offsets);
        if (cdf) {
          double offset = offsets[0];
          below += weight * (offset < 0 ? kernel.tail(-offset) : 1 - kernel.tail(offset));
        }
      }
      if (sum < least && !kernel.isCompact()) {
        return null;
      }
      sums.set(query, Math.log(sum), below, ownSample < 0 ? 0 : own);
    }
    return sums;
  }

  /** The heaviest sample that lies exactly at {@code point}, if it has the weight; or else -1. */
  private static int ownSample(Samples samples, double[] point, double weight) {
    int best = -1;
    for (int sample = 0; sample < samples.size(); sample++) {
      boolean fits = samples.weights()[sample] >= (best < 0 ? weight : samples.weights()[best]);
      for (int k = 0; fits && k < point.length; k++) {
        fits = point[k] == samples.coordinates()[sample * point.length + k];
      }
      best = fits ? sample : best;
    }
    return best;
  }
}
