package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.model.InputColumns;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The params that say where the rows lie. A list that was not given is empty.
 *
 * @param periods 0 for a column with none
 */
public record SpaceRequest(
    List<Double> lowerBounds, List<Double> upperBounds, List<Double> periods, boolean geographic)
    implements Serializable {
  /** Checks the lists, whose length depends on the number of dimensions. */
  Space resolve(InputColumns inputs, int dimensions) {
    if (!geographic && lowerBounds.isEmpty() && upperBounds.isEmpty() && periods.isEmpty()) {
      return Space.PLAIN;
    }
    requireLength("lowerBounds", lowerBounds, "-Infinity", inputs, dimensions);
    requireLength("upperBounds", upperBounds, "Infinity", inputs, dimensions);
    requireLength("periods", periods, "0", inputs, dimensions);
    List<Axis> axes = IntStream.range(0, dimensions).mapToObj(k -> axis(k, inputs)).toList();
    boolean images = axes.stream().anyMatch(Axis::hasImages);
    if (geographic && dimensions != 2) {
      throw new IllegalArgumentException(
          "geographic needs two dimensions, longitude and then latitude, but there are %d in %s. Give those two, or unset it."
              .formatted(dimensions, inputs.describeAll()));
    }
    if (geographic && images) {
      throw new IllegalArgumentException(
          "geographic cannot be used with lowerBounds, upperBounds or periods, since the sphere has no"
              + " edge and wraps by itself. Unset them, or unset geographic.");
    }
    return new Space(images ? axes : List.of(), geographic);
  }

  private static void requireLength(
      String param, List<Double> values, String none, InputColumns inputs, int dimensions) {
    if (!values.isEmpty() && values.size() != dimensions) {
      throw new IllegalArgumentException(
          "%s has %d value%s for %s. Give one for each dimension (%d), with %s for none."
              .formatted(
                  param,
                  values.size(),
                  values.size() == 1 ? "" : "s",
                  inputs.describeAll(),
                  dimensions,
                  none));
    }
  }

  private Axis axis(int k, InputColumns inputs) {
    double lower = lowerBounds.isEmpty() ? Double.NEGATIVE_INFINITY : lowerBounds.get(k);
    double upper = upperBounds.isEmpty() ? Double.POSITIVE_INFINITY : upperBounds.get(k);
    double period = periods.isEmpty() ? 0 : periods.get(k);
    Axis bounded = new Axis(lower + 0.0, upper + 0.0, false);
    if (!bounded.isSound()) {
      throw new IllegalArgumentException(
          ("The bounds of %s are %s and %s. Give lowerBounds under upperBounds, and within ±%s, or"
                  + " -Infinity and Infinity for none.")
              .formatted(inputs.describe(k), lower, upper, Geometry.MAX_BANDWIDTH));
    }
    if (period != 0 && !Geometry.isBandwidth(period)) {
      throw new IllegalArgumentException(
          "The period of %s is %s. Give periods that are positive and finite, or 0 for none."
              .formatted(inputs.describe(k), period));
    }
    if (period != 0 && bounded.hasImages()) {
      throw new IllegalArgumentException(
          "There are both a period and a bound for %s, but a cycle has no ends. Drop it from periods, or from lowerBounds and upperBounds."
              .formatted(inputs.describe(k)));
    }
    return period == 0 ? bounded : new Axis(0, period, true);
  }
}
