package io.sparkpwl.internal.backend;

import java.util.function.IntUnaryOperator;

/**
 * Runs of points (tiles of samples, or blocks of queries) as float offsets from each run's centre,
 * in units. Floats far from their origin lose the digits that a distance needs.
 *
 * <p>In floats, (q − s) / h is (query offset + (float) ((block centre − tile centre) / h)) − sample
 * offset.
 */
public final class CentredPoints {
  private final double[] centres;
  private final double[] radii;
  private final float[] offsets;

  CentredPoints(double[] coordinates, double[] units, int runs, IntUnaryOperator start) {
    int dimensions = units.length;
    centres = new double[runs * dimensions];
    radii = new double[runs];
    offsets = new float[start.applyAsInt(runs) * dimensions];
    for (int run = 0; run < runs; run++) {
      int from = start.applyAsInt(run) * dimensions;
      int to = start.applyAsInt(run + 1) * dimensions;
      for (int k = 0; k < dimensions; k++) {
        double lo = Double.POSITIVE_INFINITY;
        double hi = Double.NEGATIVE_INFINITY;
        for (int i = from + k; i < to; i += dimensions) {
          lo = coordinates[i] < lo ? coordinates[i] : lo;
          hi = coordinates[i] > hi ? coordinates[i] : hi;
        }
        double centre = lo / 2 + hi / 2;
        centres[run * dimensions + k] = centre;
        for (int i = from + k; i < to; i += dimensions) {
          offsets[i] = (float) ((coordinates[i] - centre) / units[k]);
        }
      }
      double longest = 0;
      for (int i = from; i < to; i += dimensions) {
        double square = 0;
        for (int k = 0; k < dimensions; k++) {
          square += (double) offsets[i + k] * offsets[i + k];
        }
        longest = square > longest ? square : longest;
      }
      radii[run] = Math.sqrt(longest);
    }
  }

  /**
   * The largest block radius plus tile radius at which floats meet {@link PairKernel}'s bound;
   * negative if they never do. It is a worst case to first order, for the Gaussian, exponential and
   * Cauchy kernels, with a profile good to 4e-6 and a float sum over one tile.
   */
  public static double floatReach(DensityKernel kernel, int dimensions, double relativeError) {
    if (kernel.isCompact()) {
      return -1;
    }
    // In float roundings, at the distance r = √60 where E = 30: positions cost 3 r (reach + r), the
    // sum of squares E for each column, and the profile and the tile's sum 64 each.
    double roundings = relativeError * 0x1p24;
    return (roundings - 180 - 30.0 * dimensions - 128) / 24;
  }

  /** Each run's centre in the data's units, one after another. */
  public double[] centres() {
    return centres;
  }

  /** Each run's greatest distance from its centre, in units; it may be infinite. */
  public double[] radii() {
    return radii;
  }

  /** Laid out as the coordinates are. */
  public float[] offsets() {
    return offsets;
  }
}
