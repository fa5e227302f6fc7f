package io.sparkpwl.internal.density.sketch;

import io.sparkpwl.internal.density.Density;
import java.util.List;

/**
 * A whole density as users hold it.
 *
 * @param columnKinds for each column: 0 for a number, 1 a date, 2 a timestamp, 3 one with no zone
 */
public record Model(Density density, List<Integer> columnKinds) {
  static final int KINDS = 4;
}
