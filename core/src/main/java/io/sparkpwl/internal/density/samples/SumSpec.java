package io.sparkpwl.internal.density.samples;

import io.sparkpwl.internal.backend.DensityKernel;
import java.io.Serializable;

/**
 * What to sum: a kernel, the length of its unit along each axis, and the relative error allowed.
 *
 * <p>The offset of a query from a sample is (q − s) / unit. The difference comes first, since
 * points that were divided beforehand would lose digits far from 0, overflow, and cross a compact
 * kernel's edge by rounding.
 *
 * <p>Let E be log K(0) minus the log density. Each algorithm in this package is within the
 * tolerance where E ≤ 30, and its error in the logarithm grows no faster than E beyond.
 *
 * @param crowdedOutside whether many queries lie just beyond the samples. It changes only the speed
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record SumSpec(
    DensityKernel kernel, double[] units, double tolerance, boolean crowdedOutside)
    implements Serializable {
  public static final double MIN_TOLERANCE = 1e-9;
  public static final double MAX_TOLERANCE = 0.1;

  /** Units within these limits leave room for the bins and pages that derive from them. */
  public static final double MIN_UNIT = 1e-290;

  public static final double MAX_UNIT = 1e290;

  public SumSpec(DensityKernel kernel, double[] units, double tolerance) {
    this(kernel, units, tolerance, false);
  }

  public int dimensions() {
    return units.length;
  }

  /** The log profile between {@code query} and the point that starts at {@code points[at]}. */
  public double logProfile(double[] query, double[] points, int at, double[] scratch) {
    boolean overflow = false;
    for (int k = 0; k < scratch.length; k++) {
      scratch[k] = (query[k] - points[at + k]) / units[k];
      overflow |= Double.isInfinite(scratch[k]);
    }
    return overflow ? logProfileOfHalves(query, points, at, scratch) : kernel.logAt(scratch);
  }

  private double logProfileOfHalves(double[] query, double[] points, int at, double[] scratch) {
    double farOut = 0;
    for (int k = 0; k < scratch.length; k++) {
      double half = Math.abs(query[k] / 2 - points[at + k] / 2);
      scratch[k] = half / units[k] * 2;
      if (Double.isInfinite(scratch[k])) {
        farOut += kernel.logProfileFarOut(Math.log(half) - Math.log(units[k] / 2));
        scratch[k] = 0;
      }
    }
    return farOut + kernel.logAt(scratch);
  }

  /**
   * A column's unit rounded up to six bits. Its multiples are exact, so a lattice of this spacing
   * is as regular far from 0 as near it.
   */
  public double latticeStep(int column) {
    double lastBit = Math.scalb(1.0, Math.getExponent(units[column]) - 5);
    return Math.ceil(units[column] / lastBit) * lastBit;
  }

  /** Whether a lattice still resolves the coordinates at this many steps from 0. */
  public static boolean isOnLattice(double steps) {
    return Math.abs(steps) < 0x1p40;
  }
}
