package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.functions.Support;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * A very small tail, as the integral of the density. Against the logarithm of the support's index,
 * the density is there almost an exponential.
 */
final class FarTail {
  private static final GaussIntegrator QUADRATURE = new GaussIntegratorFactory().legendre(32);

  /** The integral ends where the density has fallen by e to this power. */
  private static final double FALL = 40;

  private static final double STEP = 1e-7;
  private static final double LEAST_LOG = -760;

  private FarTail() {}

  static double of(Law law, double x, boolean upper) {
    Support support = law.support();
    if (!(support.toIndex(x) > 0 && support.toIndex(x) < Double.POSITIVE_INFINITY)) {
      return 0;
    }
    if (support == Support.UNIT && x > 0.5 && upper) {
      return of(law.mirrored(), 1 - x, false);
    }
    double index = support.toIndex(x);
    DoubleUnaryOperator logDensity =
        outwards -> {
          double at = support.fromIndex(index * Math.exp(upper ? outwards : -outwards));
          return law.logDensity(at) + Math.log(support.stretch(at));
        };
    double first = logDensity.applyAsDouble(0);
    if (!(first > LEAST_LOG)) {
      return 0;
    }
    double half = FALL / 2 * STEP / (first - logDensity.applyAsDouble(STEP));
    double integral =
        half
            * QUADRATURE.integrate(t -> Math.exp(logDensity.applyAsDouble(half * (t + 1)) - first));
    return Math.exp(first + Math.log(integral));
  }
}
