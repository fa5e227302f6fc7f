package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.model.InputColumns;
import java.io.Serializable;
import java.util.List;

/**
 * What the estimator was asked for. With {@code skipInvalid}, unfittable groups score NULL.
 *
 * @param options but for their space, which depends on the number of dimensions
 */
public record FitRequest(
    InputColumns inputs, DensityOptions options, SpaceRequest space, boolean skipInvalid)
    implements Serializable {

  /** The options for rows of so many dimensions. It throws if they do not go together. */
  public DensityOptions resolve(int dimensions) {
    Space resolved = space.resolve(inputs, dimensions);
    checkBandwidths(dimensions);
    checkCombination(resolved, dimensions);
    return options.in(resolved);
  }

  private void checkCombination(Space resolved, int dimensions) {
    String curved =
        resolved.geographic()
            ? "geographic"
            : resolved.hasPeriods()
                ? "periods"
                : resolved.imageAxes().isEmpty() ? "" : "lowerBounds or upperBounds";
    boolean cauchy = options.kernel() == DensityKernel.CAUCHY;
    refuseIf(
        cauchy && !curved.isEmpty(),
        "The cauchy kernel cannot be used with %s: %s. Choose another kernel, such as exponential.",
        curved,
        resolved.geographic()
            ? "it is no function of the distance"
            : "its tails reach too many images");
    refuseIf(
        options.full() && !curved.isEmpty(),
        "A full covariance cannot be used with %1$s, where a tilted kernel has no meaning. Set covariance to diagonal, or unset %1$s.",
        curved);
    refuseIf(
        options.full() && cauchy,
        "A full covariance cannot be used with the cauchy kernel, which is a product over the columns."
            + " Set covariance to diagonal, or choose another kernel.");
    refuseIf(
        options.full() && !options.bandwidth().isEmpty(),
        "A full covariance is scaled by bandwidthRule, so it cannot be used with bandwidth."
            + " Set covariance to diagonal, or unset bandwidth.");
    refuseIf(
        options.bandwidth().isEmpty() && options.rule() == BandwidthRule.SJ && dimensions > 1,
        "The bandwidthRule sj needs one dimension, but there are %d. Use cv, or fit one column.",
        dimensions);
    refuseIf(
        resolved.geographic() && options.bandwidth().stream().distinct().count() > 1,
        "With geographic, the kernel is round. Give one bandwidth, in km.");
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void refuseIf(boolean refused, String format, Object... values) {
    if (refused) {
      throw new IllegalArgumentException(String.format(format, values));
    }
  }

  private void checkBandwidths(int dimensions) {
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
