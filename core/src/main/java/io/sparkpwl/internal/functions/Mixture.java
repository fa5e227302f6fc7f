package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import java.util.List;
import java.util.Optional;

/** A weighted sum of built-in densities of one variable, which a single table can stand for. */
public record Mixture(List<Component> components) {
  /** A larger table would leave the cache, and lose to its components' own. */
  private static final int MAX_SEGMENTS = 1 << 17;

  /** Bounds a design to about a second. */
  private static final int MAX_SEGMENTS_TIMES_COMPONENTS = 20_000_000;

  private static final int TRIAL_SEGMENTS_PER_SCALE = 16;

  /** A weight or scale within this factor of 1 cannot overflow the table. */
  private static final double TAME = 1e100;

  /** The term {@code weight × density(x, location, scale)}. */
  public record Component(BuiltIn density, double weight, double location, double scale) {
    private boolean isTame() {
      return density.scaling() == Scaling.DENSITY
          && Math.min(weight, scale) > 1 / TAME
          && Math.max(Math.max(weight, scale), Math.abs(location)) < TAME;
    }
  }

  /**
   * A table that keeps the bounds which the terms' own tables would give the sum: Σ weight ×
   * tolerance / scale, and the densities' relative one. Empty if it is not worth having.
   */
  public Optional<Lookup> design(double tolerance) {
    if (!components.stream().allMatch(Component::isTame)) {
      return Optional.empty();
    }
    double lo = Double.POSITIVE_INFINITY;
    double hi = Double.NEGATIVE_INFINITY;
    double narrowest = Double.POSITIVE_INFINITY;
    double absolute = 0;
    for (Component c : components) {
      double reach = c.density().reach(tolerance) * c.scale();
      lo = Math.min(lo, c.location() - reach);
      hi = Math.max(hi, c.location() + reach);
      narrowest = Math.min(narrowest, c.scale());
      absolute += c.weight() * Math.min(1, tolerance) / c.scale();
    }
    int most = Math.min(MAX_SEGMENTS, MAX_SEGMENTS_TIMES_COMPONENTS / components.size());
    double trialSegments = Math.ceil(TRIAL_SEGMENTS_PER_SCALE * (hi - lo) / narrowest);
    if (trialSegments < 1 || trialSegments > most) {
      return Optional.empty();
    }
    double origin = lo;
    SmoothDesign design =
        SmoothDesign.uniform(
            offset -> exact(offset, origin),
            lo,
            hi,
            new Promise(absolute, 0, Scaling.DENSITY.relativeTolerance(tolerance)));
    return design.refine(design.trial((int) trialSegments), most, Symmetry.NONE);
  }

  private double exact(double offset, double origin) {
    double sum = 0;
    for (Component c : components) {
      sum += c.weight() * c.density().exact(offset, c.location() - origin, c.scale());
    }
    return sum;
  }
}
