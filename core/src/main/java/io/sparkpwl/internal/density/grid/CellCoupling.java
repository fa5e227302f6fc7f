package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.line.Chebyshev;
import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * Along one axis, the Gaussian between a query's cell and a sample's cell up to {@link #REACH}
 * cells away, as a Chebyshev series in the places of both. Arrays are indexed by the sample's cell
 * minus the query's, plus {@link #REACH}.
 */
final class CellCoupling {
  static final int REACH = 8;

  /** A bound on the profile for any cell beyond the reach, since a cell is at least a unit. */
  static final double BEYOND_REACH = Math.exp(-REACH * REACH / 2.0);

  private static final int PROBES = 41;

  /** By distance, the query's degree, and the sample's degree. */
  final double[][][] series = new double[2 * REACH + 1][][];

  /** By distance, the largest value of the Gaussian. */
  final double[] peaks = new double[series.length];

  /** By distance, the series' largest error: measured on a fine mesh, with a margin. */
  final double[] errors = new double[series.length];

  private final double cellWidth;

  /** {@code cellWidth} is in units. */
  CellCoupling(double cellWidth, int order) {
    this.cellWidth = cellWidth;
    double[] nodes = new double[order];
    for (int i = 0; i < order; i++) {
      nodes[i] = Chebyshev.node(i, order);
    }
    double[] probes = new double[PROBES];
    for (int i = 0; i < PROBES; i++) {
      probes[i] = Math.cos(Math.PI * i / (PROBES - 1));
    }
    RealMatrix atProbes = basis(probes, order);
    for (int i = 0; i < series.length; i++) {
      RealMatrix coefficients =
          fitRows(fitRows(gaussian(i - REACH, nodes)).transpose()).transpose();
      RealMatrix exact = gaussian(i - REACH, probes);
      RealMatrix fitted = atProbes.multiply(coefficients).multiply(atProbes.transpose());
      series[i] = coefficients.getData();
      peaks[i] = largest(exact);
      errors[i] = 1.25 * largest(fitted.subtract(exact)) + 1e-13 * peaks[i];
    }
  }

  /** The order whose error at the peak is a 250th of the tolerance; the rest is for the tails. */
  static int order(double tolerance) {
    int order = 4;
    // The error is about 4 (1/4)^p max|g⁽ᵖ⁾| / p!, and max|g⁽ᵖ⁾| is about √(p!) / 2.
    for (double error = 1.6e-3; error > tolerance / 250; error /= 4 * Math.sqrt(order)) {
      order++;
    }
    return order;
  }

  private static RealMatrix fitRows(RealMatrix values) {
    return new Array2DRowRealMatrix(
        Arrays.stream(values.getData()).map(Chebyshev::fit).toArray(double[][]::new), false);
  }

  private static RealMatrix basis(double[] places, int order) {
    double[][] rows = new double[places.length][];
    for (int i = 0; i < places.length; i++) {
      rows[i] = Chebyshev.basis(places[i], new double[order]);
    }
    return new Array2DRowRealMatrix(rows, false);
  }

  private RealMatrix gaussian(int cells, double[] places) {
    double[][] rows = new double[places.length][places.length];
    for (int query = 0; query < places.length; query++) {
      for (int sample = 0; sample < places.length; sample++) {
        double r = cellWidth * (cells + (places[sample] - places[query]) / 2);
        rows[query][sample] = DensityKernel.GAUSSIAN.profile(Math.abs(r));
      }
    }
    return new Array2DRowRealMatrix(rows, false);
  }

  private static double largest(RealMatrix matrix) {
    double largest = 0;
    for (double[] row : matrix.getData()) {
      for (double value : row) {
        largest = Math.max(largest, Math.abs(value));
      }
    }
    return largest;
  }
}
