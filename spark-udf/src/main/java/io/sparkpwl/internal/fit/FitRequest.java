package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.model.InputColumns;
import java.util.List;

/** What the estimator was asked for. With {@code skipInvalid}, unfittable groups score NULL. */
public record FitRequest(InputColumns inputs, DensityOptions options, boolean skipInvalid) {
  /** Checks the bandwidths, whose number depends on that of the dimensions. */
  public void requireDimensions(int dimensions) {
    List<Double> bandwidth = options.bandwidth();
    if (bandwidth.size() > 1 && bandwidth.size() != dimensions) {
      throw new IllegalArgumentException(
          "bandwidth has %d values for %s. Give one value, or one for each dimension (%d)."
              .formatted(bandwidth.size(), inputs.describeAll(), dimensions));
    }
    for (int k = 0; k < bandwidth.size(); k++) {
      double h = bandwidth.get(k);
      if (!Geometry.isBandwidth(h)) {
        throw new IllegalArgumentException(
            "The bandwidth of %s is %s. Give a positive one, from %s to %s%s."
                .formatted(
                    bandwidth.size() == 1 ? inputs.describeAll() : inputs.describe(k),
                    h,
                    Geometry.MIN_BANDWIDTH,
                    Geometry.MAX_BANDWIDTH,
                    h > 0 && Double.isFinite(h)
                        ? ": rescale the column and its bandwidth by one factor"
                        : ", or use bandwidthRule"));
      }
    }
  }
}
