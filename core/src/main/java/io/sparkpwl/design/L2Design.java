package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Locale;

/** The paper's designs, by segment count or by L2 error. */
record L2Design(Target target, Curvature curvature, Partition partition, Fit fit) {
  private static final int SAMPLES_PER_SEGMENT = 8;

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
    int segments = segmentsFor(error);
    for (double growth = 1.005; ; growth *= growth) {
      Table table = build(segments);
      double measured = L2Fit.error(target, table);
      if (measured <= error) {
        return withMeasuredMaxError(table);
      }
      segments = limited(segments * growth * Math.sqrt(measured / error), error);
    }
  }

  private int limited(double segments, double error) {
    if (segments <= Table.MAX_SEGMENTS) {
      return Math.max(1, (int) Math.ceil(segments));
    }
    Samples samples = Samples.take(target, Points.probes(target));
    int worst = samples.worstGap();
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
    Singularities.refuseAt(
        samples, samples.worstGap(), Math.max(maxError / 8, 2 * samples.rounding()));
    return table.withAccuracy(maxError, maxError);
  }
}
