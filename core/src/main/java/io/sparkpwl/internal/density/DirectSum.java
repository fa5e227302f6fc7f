package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;

/** Every pair in turn, where there are too few samples to repay a tree. */
final class DirectSum {
  private static final int MOST_SAMPLES = 128;
  private static final int MOST_PAIRS = 4096;

  /** Below this share of the weight, terms may have underflowed. */
  private static final double LEAST_SHARE = 1e-280;

  private final SumSpec spec;
  private final Samples samples;
  private final double[] point;
  private final double[] offsets;
  private double ownWeight;
  private int ownSample;

  private DirectSum(SumSpec spec, Samples samples) {
    this.spec = spec;
    this.samples = samples;
    point = new double[spec.dimensions()];
    offsets = new double[point.length];
  }

  /** On a line there are no tiles, and a score does not depend on the others in its batch. */
  static boolean suits(Samples samples, Queries queries) {
    return samples.size() <= MOST_SAMPLES
        && (queries.dimensions() == 1 || (long) samples.size() * queries.size() <= MOST_PAIRS);
  }

  static Sums of(DensityFit fit, Samples samples, Queries queries, boolean cdf) {
    DirectSum direct = new DirectSum(fit.spec(), samples);
    double least = LEAST_SHARE * Math.max(1, fit.weights().total());
    Sums sums = Sums.empty(queries.size());
    for (int query = 0; query < queries.size(); query++) {
      direct.moveTo(queries, query);
      double sum = direct.sum();
      sums.set(
          query,
          sum >= least || fit.spec().kernel().isCompact() ? Math.log(sum) : direct.logSum(),
          cdf ? direct.below() : 0,
          direct.ownSample < 0 ? 0 : direct.ownWeight);
    }
    return sums;
  }

  /** The query's own sample is the heaviest at its own point, if that has the weight. */
  private void moveTo(Queries queries, int query) {
    queries.copyOwnPoint(query, point);
    ownWeight = queries.ownWeights()[query];
    ownSample = -1;
    double[] weights = samples.weights();
    for (int sample = 0; ownWeight > 0 && sample < weights.length; sample++) {
      boolean fits = weights[sample] >= (ownSample < 0 ? ownWeight : weights[ownSample]);
      for (int k = 0; fits && k < point.length; k++) {
        fits = point[k] == samples.coordinates()[sample * point.length + k];
      }
      ownSample = fits ? sample : ownSample;
    }
    queries.copyPoint(query, point);
  }

  private double weight(int sample) {
    return samples.weights()[sample] - (sample == ownSample ? ownWeight : 0);
  }

  private double offset(int sample, int axis) {
    return (point[axis] - samples.coordinates()[sample * point.length + axis]) / spec.units()[axis];
  }

  private double sum() {
    DensityKernel kernel = spec.kernel();
    double sum = 0;
    for (int sample = 0; sample < samples.size(); sample++) {
      for (int k = 0; k < offsets.length; k++) {
        offsets[k] = offset(sample, k);
      }
      sum +=
          weight(sample)
              * (offsets.length == 1 ? kernel.profile(Math.abs(offsets[0])) : kernel.at(offsets));
    }
    return sum;
  }

  private double logSum() {
    double logSum = Double.NEGATIVE_INFINITY;
    for (int sample = 0; sample < samples.size(); sample++) {
      double logProfile =
          spec.logProfile(point, samples.coordinates(), sample * point.length, offsets);
      logSum = Sums.logOfSum(logSum, logProfile + Math.log(weight(sample)));
    }
    return logSum;
  }

  private double below() {
    double below = 0;
    for (int sample = 0; sample < samples.size(); sample++) {
      below += weight(sample) * spec.kernel().cdf(offset(sample, 0));
    }
    return below;
  }
}
