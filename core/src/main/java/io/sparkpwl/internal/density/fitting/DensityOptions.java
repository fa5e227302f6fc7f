package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.rules.Moments;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How to fit a density.
 *
 * @param bandwidth one, one for each column, or none to follow the rule
 * @param frequency whether weights are counts of repeated rows
 * @param leaveOneOut whether the training rows will be scored, each without itself
 */
public record DensityOptions(
    DensityKernel kernel,
    List<Double> bandwidth,
    BandwidthRule rule,
    boolean frequency,
    double tolerance,
    boolean leaveOneOut)
    implements Serializable {
  /** A smaller density keeps its rows, and so can still leave one out after it is fitted. */
  private static final long ROWS_FOR_BINNING = 100_000;

  public DensityFit fit(RowTally tally) throws Unfittable {
    Moments moments = tally.moments();
    if (leaveOneOut && isSingle(moments)) {
      throw new Unfittable(Kind.SINGLE_ROW_TO_LEAVE_OUT);
    }
    boolean binned =
        !leaveOneOut
            && moments.rows() >= ROWS_FOR_BINNING
            && SampleBuffer.canBin(kernel, moments.dimensions());
    return new DensityFit(
        kernel,
        new Geometry(bandwidth.isEmpty() ? byRule(moments) : asGiven(moments.dimensions())),
        tolerance,
        new RowWeights(moments.rows(), moments.heaviest(), moments.others()),
        binned);
  }

  private boolean isSingle(Moments moments) {
    return moments.rows() == 1 && !(frequency && moments.weight() > 1);
  }

  private double[] asGiven(int dimensions) {
    double[] bandwidths = new double[dimensions];
    Arrays.setAll(bandwidths, k -> bandwidth.get(k % bandwidth.size()));
    return bandwidths;
  }

  private double[] byRule(Moments moments) throws Unfittable {
    if (isSingle(moments)) {
      throw new Unfittable(Kind.SINGLE_ROW_FOR_RULE);
    }
    if (frequency && moments.weight() <= 1) {
      throw new Unfittable(Kind.COUNTS_TOO_LOW_FOR_RULE);
    }
    double[] bandwidths = rule.bandwidths(kernel, moments, frequency);
    for (int k = 0; k < bandwidths.length; k++) {
      if (!Geometry.isBandwidth(bandwidths[k])) {
        Kind kind = bandwidths[k] < 1 ? Kind.NO_SPREAD : Kind.SPREAD_TOO_GREAT;
        throw new Unfittable(new Fault(kind, k));
      }
    }
    return bandwidths;
  }
}
