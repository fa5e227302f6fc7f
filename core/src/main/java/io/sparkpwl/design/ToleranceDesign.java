package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Design by largest error: survey the function, fit a table, and check it at fresh points. */
final class ToleranceDesign {
  /** A uniform table this small, 256 KB, stays in a core's cache, and so is the fastest. */
  private static final int CACHED_SEGMENTS = 1 << 15;

  /** An indexed segment takes about as much memory as this many uniform ones. */
  private static final int INDEXED_COST = 4;

  private ToleranceDesign() {}

  /** The table, with the given partition or else the better one. */
  static Table run(Target target, double tolerance, @Nullable Partition partition) {
    Samples samples = Samples.take(target, Points.probes(target));
    Survey survey = new Survey(tolerance);
    for (int attempt = 0; ; attempt++) {
      samples = survey.refine(samples);
      Table table = fit(samples, tolerance, partition);

      double[] x = Points.checks(target, attempt);
      double[] y = target.sample(x);
      int worst = 0;
      double worstError = 0;
      for (int i = 0; i < x.length; i++) {
        double error = Math.abs(table.lookup(x[i]) - y[i]);
        if (error > worstError) {
          worst = i;
          worstError = error;
        }
      }
      if (worstError <= MinimaxFit.ERROR_SHARE * tolerance) {
        return table.withAccuracy(tolerance, Math.max(table.maxError(), worstError));
      }
      if (attempt + 1 == Budget.CHECKS) {
        throw new DesignException(
            Reason.JUMP,
            "Each new check finds the function somewhere else than its table, last at x = %s."
                    .formatted(x[worst])
                + " It is noisy, random or finely spiked: smooth it, or loosen the tolerance.");
      }
      samples = samples.plus(x, y);
    }
  }

  private static Table fit(Samples samples, double tolerance, @Nullable Partition partition) {
    MinimaxFit fit = new MinimaxFit(samples, tolerance);
    Optional<Table> optimized = fit.optimized();
    if (optimized.isEmpty()) {
      Singularities.refuseAt(samples, samples.worstCell(), tolerance);
      throw Survey.tooManySegments(samples, tolerance);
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
                    "A uniform table needs more than %d segments for a tolerance of %s."
                            .formatted(Table.MAX_SEGMENTS, tolerance)
                        + " Use the optimized partition, which needs %d.".formatted(fewest)));
  }
}
