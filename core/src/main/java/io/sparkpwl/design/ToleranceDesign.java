package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Design by largest error: survey the function, fit a table, and check it at fresh points. */
final class ToleranceDesign {
  /** A uniform table this small, 256 KB, stays in a core's cache, and so is the fastest. */
  private static final int CACHED_SEGMENTS = 1 << 15;

  /** An indexed segment takes about as much memory as this many uniform ones. */
  private static final int INDEXED_COST = 4;

  /** A default tolerance says little of a function that stays under so many times it. */
  private static final double SMALL = 1000;

  private ToleranceDesign() {}

  /** The table, with the given partition or else the better one. */
  static Table run(Target target, Bound bound, @Nullable Partition partition) {
    return run(Samples.takeWhereDefined(target, Points.probes(target)), bound, partition);
  }

  /** The table for a tolerance that nobody chose, which shrinks with a small function. */
  static Table runByDefault(Target target, double tolerance) {
    Samples samples = Samples.takeWhereDefined(target, Points.probes(target));
    double peak = Math.abs(samples.y[samples.peak()]);
    boolean small = peak < Math.min(1, SMALL * tolerance) && tolerance * peak > 0;
    return run(samples, Bound.absolute(small ? tolerance * peak : tolerance), null);
  }

  private static Table run(Samples samples, Bound bound, @Nullable Partition partition) {
    Target target = samples.target;
    Survey survey = new Survey(target, bound);
    for (int attempt = 0; ; attempt++) {
      samples = survey.refine(samples);
      Table table = fit(samples, bound, partition);

      double[] x =
          Arrays.stream(Points.checks(target, attempt))
              .filter(at -> !Double.isNaN(table.lookup(at)))
              .toArray();
      double[] y = target.sampleWhereDefined(x);
      int failed = -1;
      double maxError = table.maxError();
      for (int i = 0; i < x.length; i++) {
        double error = Math.abs(table.lookup(x[i]) - y[i]);
        maxError = Math.max(maxError, error);
        failed = error <= MinimaxFit.ERROR_SHARE * bound.at(y[i]) ? failed : i;
      }
      if (failed < 0) {
        return table.withAccuracy(bound.tolerance(), bound.rtol(), maxError, table.boundShare());
      }
      if (attempt + 1 == Budget.CHECKS) {
        throw new DesignException(
            Reason.JUMP,
            "Each new check finds the function somewhere else than its table, last at x = %s."
                    .formatted(x[failed])
                + " It is noisy, random or finely spiked: smooth it, or loosen the tolerance.");
      }
      samples = samples.plus(x, y);
    }
  }

  private static Table fit(Samples samples, Bound bound, @Nullable Partition partition) {
    MinimaxFit fit = new MinimaxFit(samples, bound);
    Optional<Table> optimized = fit.optimized();
    if (optimized.isEmpty()) {
      throw new Refusals(samples, bound).tooManySegments();
    }
    int fewest = optimized.get().segments();
    if (partition == null) {
      int most = Math.min(Table.MAX_SEGMENTS, Math.max(CACHED_SEGMENTS, INDEXED_COST * fewest));
      return fit.uniform(fewest, most).orElse(optimized.get());
    }
    if (partition == Partition.OPTIMIZED) {
      return optimized.get();
    }
    return fit.uniform(fewest, Table.MAX_SEGMENTS)
        .orElseThrow(
            () ->
                new DesignException(
                    Reason.TOO_TIGHT,
                    "A uniform table needs a gap, a step or more than %d segments for %s."
                            .formatted(Table.MAX_SEGMENTS, bound)
                        + " Use the optimized partition, which needs %d.".formatted(fewest)));
  }
}
