package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.List;

/**
 * What the estimator was asked for.
 *
 * @param bandwidth one, one for each column, or none to follow the rule
 */
public record Recipe(
    Inputs inputs,
    Outputs outputs,
    DensityKernel kernel,
    List<Double> bandwidth,
    BandwidthRule rule,
    boolean frequency,
    boolean skipInvalid,
    double tolerance,
    boolean leaveOneOut) {

  /** Checks all that depends on the number of dimensions. */
  public void requireDimensions(int dimensions) {
    outputs.requireDimensions(dimensions);
    if (bandwidth.size() > 1 && bandwidth.size() != dimensions) {
      throw new IllegalArgumentException(
          "bandwidth has %d values for %s. Give one value, or one for each dimension (%d)."
              .formatted(bandwidth.size(), inputs.describeAll(), dimensions));
    }
    for (int k = 0; k < bandwidth.size(); k++) {
      if (!SumSpec.isBandwidth(bandwidth.get(k))) {
        throw new IllegalArgumentException(
            "The bandwidth of %s is %s. Give a positive one, from %s to %s, or use bandwidthRule."
                .formatted(
                    bandwidth.size() == 1 ? inputs.describeAll() : inputs.describe(k),
                    bandwidth.get(k),
                    SumSpec.MIN_BANDWIDTH,
                    SumSpec.MAX_BANDWIDTH));
      }
    }
  }
}
