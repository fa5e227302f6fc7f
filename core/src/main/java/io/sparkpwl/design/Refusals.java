package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import java.util.Locale;

/** Says why a bound cannot be kept, with a figure that can. */
final class Refusals {
  /** The relative errors that are offered to one who asked for none. */
  private static final double[] RTOLS = {1e-6, 1e-5, 1e-4, 1e-3, 1e-2};

  /** Under it, too few digits are left for a relative error. */
  private static final double SMALLEST_TOLERANCE = 1e-300;

  private final Samples samples;
  private final Bound bound;

  Refusals(Samples samples, Bound bound) {
    this.samples = samples;
    this.bound = bound;
  }

  DesignException noisy(Noise noise) {
    double factor = sizeFactor(bound);
    if (bound.rtol() > 0 && noise.relative() > 0) {
      double rtol = Math.max(Noise.ROOM * noise.relative(), factor * bound.rtol());
      return noise.refusal(bound.toString(), "loosen rtol", rtol);
    }
    double loosened =
        Math.max(noise.tolerated(), bound.rtol() > 0 ? 0 : factor * bound.tolerance());
    // No tolerance would cure a pole, so that is named first.
    Singularities.refusePole(samples, loosened);
    return noise.refusal(
        bound.toString(), bound.rtol() > 0 ? "set the tolerance" : "loosen that figure", loosened);
  }

  DesignException tooManySegments() {
    Singularities.refusePole(samples, bound.tolerance());
    return tooTight(
        "The function needs more than %d segments for %s, and bends most near x = %s."
            .formatted(Table.MAX_SEGMENTS, bound, samples.x[samples.worstCell()]));
  }

  /** Doubles are too coarse for the bound in this cell. */
  DesignException beyondDoubles(int cell) {
    Singularities.refusePole(samples, Math.max(bound.tolerance(), finestTolerance()));
    if (samples.height(cell) > Demand.LARGEST_VALUE) {
      return new DesignException(
          Reason.TOO_TIGHT,
          "The function is near the largest double at x = %s. Narrow the interval, or scale it down."
              .formatted(samples.x[cell]));
    }
    if (bound.rtol() == 0 && sizeFactor(Bound.absolute(finestTolerance())) > 2) {
      return tooManySegments();
    }
    int at = bound.rtol() == 0 ? samples.peak() : cell;
    return tooTight(
        String.format(
            Locale.ROOT,
            "The function reaches %.3g at x = %s, where doubles are too coarse for %s.",
            samples.y[at],
            samples.x[at],
            bound));
  }

  private DesignException tooTight(String cause) {
    return new DesignException(
        Reason.TOO_TIGHT, cause + " " + (bound.rtol() == 0 ? absoluteRemedy() : relativeRemedy()));
  }

  private String absoluteRemedy() {
    double finest = Math.max(bound.tolerance(), finestTolerance());
    double tightest = finest * sizeFactor(Bound.absolute(finest));
    String relative = "";
    for (int i = RTOLS.length - 1; i >= 0 && fits(new Bound(0, RTOLS[i])); i--) {
      // It is no remedy for a function of ordinary size, where it only means a looser tolerance.
      if (RTOLS[i] * Math.abs(samples.y[samples.peak()]) > 16 * bound.tolerance()) {
        relative =
            String.format(Locale.ROOT, "allow a relative error with an rtol of %.0e, ", RTOLS[i]);
      }
    }
    return String.format(
        Locale.ROOT,
        "Narrow the interval, %sor loosen the tolerance: the tightest that can be had is about %.1e.",
        relative,
        tightest);
  }

  private String relativeRemedy() {
    // A slope must not underflow either.
    double floor = SMALLEST_TOLERANCE * Math.max(1, samples.target.span() * 1e-15);
    boolean underflows = false;
    for (double value : samples.y) {
      underflows |= value != 0 && bound.at(value) < floor;
    }
    double tolerance = underflows ? floor : bound.tolerance();
    double finest = Math.max(bound.rtol(), 2 * Samples.rounding(1) / Demand.ROUNDING_SHARE);
    if (underflows && finest == bound.rtol() && fits(new Bound(tolerance, finest))) {
      return String.format(
          Locale.ROOT, "Narrow the interval, or set the tolerance to about %.1e.", 1.1 * floor);
    }
    double rtol = finest * sizeFactor(new Bound(0, finest));
    if (!(rtol < 0.1)) {
      return "Narrow the interval.";
    }
    return String.format(
        Locale.ROOT,
        "Narrow the interval, or %sloosen rtol to about %.1e.",
        underflows ? String.format(Locale.ROOT, "set the tolerance to %.1e and ", 1.1 * floor) : "",
        rtol);
  }

  private boolean fits(Bound other) {
    return new Demand(samples, other).total() <= Table.MAX_SEGMENTS / 2.0;
  }

  /** How many times looser a bound must be to leave room in the largest table; at least 2. */
  private double sizeFactor(Bound other) {
    double excess = new Demand(samples, other).total() / Table.MAX_SEGMENTS;
    return 2 * Math.max(1, excess * excess);
  }

  private double finestTolerance() {
    return samples.rounding() / Demand.ROUNDING_SHARE;
  }
}
