package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.rules.Moments;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How to fit a density.
 *
 * @param bandwidth one, one for each column, or none to follow the rule
 * @param frequency whether weights are counts of repeated rows
 * @param leaveOneOut whether the training rows will be scored, each without itself
 * @param full whether the rule scales the rows' whole covariance
 */
public record DensityOptions(
    DensityKernel kernel,
    List<Double> bandwidth,
    BandwidthRule rule,
    boolean frequency,
    double tolerance,
    boolean leaveOneOut,
    Space space,
    boolean full)
    implements Serializable {
  public static final double DEFAULT_TOLERANCE = 1e-4;

  /** A smaller density keeps its rows, and so can still leave one out after it is fitted. */
  private static final long ROWS_FOR_BINNING = 100_000;

  /** In plain space, with a bandwidth for each column. */
  public DensityOptions(
      DensityKernel kernel,
      List<Double> bandwidth,
      BandwidthRule rule,
      boolean frequency,
      double tolerance,
      boolean leaveOneOut) {
    this(kernel, bandwidth, rule, frequency, tolerance, leaveOneOut, Space.PLAIN, false);
  }

  public DensityOptions in(Space other) {
    return new DensityOptions(
        kernel, bandwidth, rule, frequency, tolerance, leaveOneOut, other, full);
  }

  public DensityOptions diagonal() {
    return new DensityOptions(
        kernel, bandwidth, rule, frequency, tolerance, leaveOneOut, space, false);
  }

  public RowTally newTally(int dimensions) {
    return new RowTally(dimensions, space, bandwidth.isEmpty());
  }

  /** Whether {@link #fit} needs the rows to be read again, into a {@link SecondTally}. */
  public boolean needsSecondTally() {
    return bandwidth.isEmpty()
        && (full || space.hasPeriods() || rule == BandwidthRule.SJ || rule == BandwidthRule.CV);
  }

  /**
   * An empty one, for the rows that {@code first} has seen, which has passed {@link #check}. A
   * {@code fine} one costs more, and is for rows at hand or after {@code CELLS_TOO_COARSE}.
   */
  public SecondTally newSecondTally(RowTally first, boolean fine) {
    return new SecondTally(this, first, fine);
  }

  /** Where no second tally is needed. */
  public DensityFit fit(RowTally tally) throws Unfittable {
    return fit(tally, null, CpuBackends.best());
  }

  /** The backend serves cross-validation. */
  public DensityFit fit(RowTally tally, @Nullable SecondTally second, Backend backend)
      throws Unfittable {
    check(tally);
    Moments moments = tally.moments();
    int dimensions = tally.dimensions();
    Geometry geometry =
        bandwidth.isEmpty()
            ? RuleGeometry.of(this, dimensions, moments, second, backend)
            : space.with(
                IntStream.range(0, dimensions)
                    .mapToDouble(k -> bandwidth.get(k % bandwidth.size()))
                    .toArray());
    Fault fault = faultOf(geometry);
    if (fault != null) {
      throw new Unfittable(fault);
    }
    boolean binned =
        !leaveOneOut
            && moments.rows() >= ROWS_FOR_BINNING
            && SampleBuffer.canBin(kernel, dimensions);
    RowWeights weights = new RowWeights(moments.rows(), moments.heaviest(), moments.others());
    return new DensityFit(kernel, geometry, tolerance, weights, binned);
  }

  /** Throws if the tally shows already that its rows cannot be fitted. */
  public void check(RowTally tally) throws Unfittable {
    tally.check();
    Moments moments = tally.moments();
    boolean single = moments.rows() == 1 && !(frequency && moments.weight() > 1);
    if (single && (leaveOneOut || bandwidth.isEmpty())) {
      throw new Unfittable(leaveOneOut ? Kind.SINGLE_ROW_TO_LEAVE_OUT : Kind.SINGLE_ROW_FOR_RULE);
    }
    if (bandwidth.isEmpty() && frequency && moments.weight() <= 1) {
      throw new Unfittable(Kind.COUNTS_TOO_LOW_FOR_RULE);
    }
  }

  /** Null if the bandwidths suit the space. */
  @Nullable Fault faultOf(Geometry geometry) {
    double[] bandwidths = geometry.bandwidths();
    for (int k = 0; k < bandwidths.length; k++) {
      if (!Geometry.isBandwidth(bandwidths[k])) {
        return new Fault(bandwidths[k] < 1 ? Kind.NO_SPREAD : Kind.SPREAD_TOO_GREAT, k);
      }
      double width = space.geographic() ? 2 * SphereGeometry.RADIUS_KM : space.axis(k).width();
      if (bandwidths[k] > Geometry.MOST_WIDTHS * width) {
        return new Fault(Kind.TOO_WIDE, k);
      }
    }
    boolean tooNarrow =
        space.geographic() && bandwidths[0] < SphereGeometry.leastBandwidth(tolerance);
    return tooNarrow ? new Fault(Kind.TOO_NARROW, 0) : null;
  }
}
