package io.sparkpwl.internal.density.grid;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The nodes along one axis. In units, exp(−(q − s)²/2) = √(2/π) ∫ exp(−(q − g)²) exp(−(g − s)²) dg,
 * and the grid takes this integral as a sum over its nodes g, all of whose terms are positive.
 *
 * <p>A <em>cell</em> is one step wide. The <em>window</em> of a point in cell c is the nodes
 * numbered c to c + width − 1, and the cell lies between the middle two.
 */
final class GridAxis implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Multiples of a step this short are exact, so the grid is as regular far from 0 as near it. */
  private static final int STEP_BITS = 10;

  /** In steps, how far rounding may put a point outside its cell. */
  private static final double SLACK = 1e-3;

  /** In the data's units. */
  private final double step;

  /** The step in the kernel's units. */
  private final double spacing;

  /** The window's factors for a point in the middle of its cell. */
  private final double[] middleFactors;

  /** With a step of {@code mostSpacing} units, or a little less. */
  GridAxis(double unit, double mostSpacing, int width) {
    double lastBit = Math.scalb(1.0, Math.getExponent(unit * mostSpacing) - STEP_BITS + 1);
    step = Math.floor(unit * mostSpacing / lastBit) * lastBit;
    spacing = step / unit;
    middleFactors = new double[width];
    Arrays.setAll(middleFactors, node -> factor(node - (width - 1) / 2.0));
  }

  /** The spacing at which the sum over all nodes is within this relative error of the integral. */
  static double spacingFor(double error) {
    // By Poisson's formula the error is at most 2 Σ x^(k²), with x = exp(−π² / (2 spacing²)).
    return Math.PI / Math.sqrt(2 * Math.log(2 / error + 1));
  }

  /** A whole number, or infinite. */
  double cellOf(double coordinate) {
    return Math.floor(coordinate / step);
  }

  /**
   * Sets the window's factors but for a common multiple, whose logarithm it returns. That takes one
   * exponential in place of one for each node.
   */
  double factors(double coordinate, double cell, double[] factors) {
    double offset = ((coordinate - cell * step) / step - 0.5) * spacing;
    double ratio = Math.exp(2 * spacing * offset);
    double squared = ratio * ratio;
    double even = 1;
    double odd = ratio;
    for (int node = 0; node < factors.length; node += 2) {
      factors[node] = even * middleFactors[node];
      factors[node + 1] = odd * middleFactors[node + 1];
      even *= squared;
      odd *= squared;
    }
    return -offset * (offset + spacing * (factors.length - 1));
  }

  /** The greatest profile between points whose cells are this far apart. */
  double greatestProfile(int cells) {
    double gap = Math.max(0, Math.abs(cells) - 1 - 2 * SLACK) * spacing;
    return Math.exp(-gap * gap / 2);
  }

  /** For such points, the most that the nodes which are not in both windows would have added. */
  double greatestLoss(int cells) {
    int width = middleFactors.length;
    int apart = Math.abs(cells);
    double loss = 0;
    for (int node = -width; node < apart + 2 * width; node++) {
      if (node < apart || node >= width) {
        loss += greatestFactor(node) * greatestFactor(node - apart);
      }
    }
    return loss;
  }

  /** For any point in cell 0. */
  private double greatestFactor(int node) {
    return factor(Math.max(0, Math.abs(node - (middleFactors.length - 1) / 2.0) - 0.5 - SLACK));
  }

  private double factor(double steps) {
    double distance = steps * spacing;
    return Math.sqrt(spacing * Math.sqrt(2 / Math.PI)) * Math.exp(-distance * distance);
  }
}
