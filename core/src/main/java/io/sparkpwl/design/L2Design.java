package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The paper's designs, by segment count or by L2 error. */
record L2Design(Target target, Curvature curvature, Partition partition, Fit fit) {
  private static final int SAMPLES_PER_SEGMENT = 8;

  /** A table of this size is quick to build, and shows whether noise bars a larger one. */
  private static final int TRIAL_SEGMENTS = 1 << 15;

  double predictedError(int segments) {
    return curvature.errorConstant(partition, fit) / ((double) segments * segments);
  }

  int segmentsFor(double error) {
    return limited(Math.sqrt(predictedError(1) / error), error);
  }

  Table withSegments(int segments) {
    return withMeasuredMaxError(build(segments));
  }

  /** The prediction is asymptotic, so the table grows until its measured error holds too. */
  Table toError(double error) {
    double wanted = Math.sqrt(predictedError(1) / error);
    double growth = 1.005;
    boolean tried = false;
    for (int size = 0; size < Budget.SIZES; size++, growth *= growth) {
      boolean trial = wanted > TRIAL_SEGMENTS && !tried;
      int segments = trial ? TRIAL_SEGMENTS : limited(wanted, error);
      Table table = build(segments);
      double measured = L2Fit.error(target, table);
      if (measured <= error) {
        return withMeasuredMaxError(table);
      }
      if (trial) {
        refuseNoise(error, measured);
        tried = true;
      } else {
        wanted = segments * growth * Math.sqrt(measured / error);
      }
    }
    throw new IllegalStateException("The size passes every limit within the budget.");
  }

  private void refuseNoise(double error, double reached) {
    Samples samples = Samples.take(target, Points.probes(target));
    // Only noise of about the trial's own error can be what held the trial back.
    Optional<Noise> noise = Noise.in(samples, reached / Math.sqrt(target.span()) / 2);
    if (noise.isPresent()) {
      Singularities.refuseAt(samples, samples.worstCell(), noise.get().tolerated());
      throw noise.get().refusal("an L2 error of " + error, "loosen that figure", 1.5 * reached);
    }
  }

  private int limited(double segments, double error) {
    if (segments <= Table.MAX_SEGMENTS) {
      return Math.max(1, (int) Math.ceil(segments));
    }
    Samples samples = Samples.take(target, Points.probes(target));
    int worst = samples.worstCell();
    Singularities.refuseAt(
        samples, worst, Math.max(samples.bend[worst] / 8, 2 * samples.rounding()));
    double excess = segments / Table.MAX_SEGMENTS;
    throw new DesignException(
        Reason.TOO_TIGHT,
        String.format(
            Locale.ROOT,
            "An L2 error of %s needs more than %d segments. Narrow the interval, or ask for less:"
                + " the smallest that can be had is about %.1e.",
            error,
            Table.MAX_SEGMENTS,
            1.1 * error * excess * excess));
  }

  private Table build(int segments) {
    double[] knots =
        partition == Partition.UNIFORM
            ? Grid.knots(target.lo(), target.hi(), segments)
            : Points.union(target, curvature.optimizedKnots(segments), new double[0]);
    Table interpolant = table(knots, target.sample(knots));
    return fit == Fit.INTERPOLATION
        ? interpolant
        : table(knots, L2Fit.project(target, interpolant));
  }

  private Table table(double[] knots, double[] values) {
    return partition == Partition.UNIFORM
        ? Table.uniform(target.lo(), target.hi(), values)
        : Table.of(knots, values);
  }

  private Table withMeasuredMaxError(Table table) {
    double[] knots = table.knots();
    double[] inSegments = new double[table.segments() * SAMPLES_PER_SEGMENT];
    Arrays.setAll(
        inSegments,
        i -> {
          int k = i / SAMPLES_PER_SEGMENT;
          double share = (double) (i % SAMPLES_PER_SEGMENT) / SAMPLES_PER_SEGMENT;
          return knots[k] + share * (knots[k + 1] - knots[k]);
        });
    Samples samples = Samples.take(target, Points.union(target, inSegments, Points.probes(target)));
    double maxError = samples.maxError(table) + samples.rounding();
    double largestStep = Math.max(maxError / 8, 2 * samples.rounding());
    Optional<Noise> noise = Noise.in(samples, maxError / 1024);
    if (noise.isPresent()) {
      // It is part of the error, and no reason to refuse. Samples seldom meet its very worst.
      largestStep = Math.max(largestStep, noise.get().tolerated());
      maxError += noise.get().bend();
    }
    Singularities.refuseAt(samples, samples.worstCell(), largestStep);
    return table.withAccuracy(maxError, maxError);
  }
}
