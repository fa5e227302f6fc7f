package io.sparkpwl.internal.expressions;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.table.Table;
import java.util.Optional;

/**
 * The error that a call allows in the table of a user's function.
 *
 * @param byDefault whether the call named none, so that the tolerance is the session's
 */
public record Accuracy(double tolerance, double rtol, boolean byDefault) {
  /** From the optional arguments {@code tolerance} and {@code rtol}. */
  public static Accuracy of(Arguments arguments, Settings settings) {
    Optional<Double> tolerance = arguments.constantNumber("tolerance");
    Optional<Double> rtol = arguments.constantNumber("rtol");
    return tolerance.isEmpty() && rtol.isEmpty()
        ? new Accuracy(settings.tolerance(), 0, true)
        : new Accuracy(tolerance.orElse(0.0), rtol.orElse(0.0), false);
  }

  public Table design(Designer designer) {
    return byDefault
        ? designer.toDefaultTolerance(tolerance)
        : designer.toTolerance(tolerance, rtol);
  }
}
