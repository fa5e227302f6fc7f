package io.sparkpwl.design;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** |f''| over an interval, as one value per cell, and the paper's results that follow from it. */
final class Curvature {
  private static final int FIRST_CELLS = 1 << 15;
  private static final int MAX_CELLS = 1 << 17;
  private static final int FIRST_NOISY_CELLS = 1 << 8;

  /** Noise can bend a cell by 16 times its own bend, and halving a cell quarters its shape's. */
  private static final double CLEAR_OF_NOISE = 256;

  /** A cell with more than this share of the knot density is split, as at the foot of sqrt. */
  private static final double LARGEST_SHARE = 0x1p-14;

  private static final double DENSITY_EXPONENT = 2.0 / 5;

  private final double[] edges;

  /** Per cell, h² |f''|, which neither overflows nor depends on the unit of x. */
  private final double[] bend;

  /** ∫|f''|^(2/5) up to each edge, for the interval scaled to a length of 1. */
  private final double[] mass;

  static Curvature of(Target target, @Nullable UnaryOperator<double[]> secondDerivative) {
    double[] edges = Points.even(target, target.lo(), target.hi(), FIRST_CELLS);
    boolean given = secondDerivative != null;
    // Noise swamps the bend of a narrow cell, so then cells start wide and stay clear of it.
    double leastBend = given ? 0 : CLEAR_OF_NOISE * noiseBend(Samples.take(target, edges));
    if (leastBend > 0) {
      edges = Points.even(target, target.lo(), target.hi(), FIRST_NOISY_CELLS);
    }
    Resampler source =
        new Resampler(
            secondDerivative == null
                ? target
                : new Target(secondDerivative, target.lo(), target.hi()));
    Curvature curvature = new Curvature(source, given, edges);
    for (int halving = 0; halving < Budget.HALVINGS && edges.length < MAX_CELLS; halving++) {
      double[] finer = Points.union(target, edges, curvature.middlesOfHeavyCells(leastBend));
      if (finer.length == edges.length) {
        break;
      }
      edges = finer;
      curvature = new Curvature(source, given, edges);
    }
    return curvature;
  }

  /** That of any noise which is large enough to pass for curvature; else 0. */
  private static double noiseBend(Samples samples) {
    double typical = Arrays.stream(samples.bend).average().orElse(0);
    return Noise.in(samples, typical / CLEAR_OF_NOISE).map(Noise::bend).orElse(0.0);
  }

  /** The source is f'' if that is given, and else the function. */
  private Curvature(Resampler source, boolean given, double[] edges) {
    this.edges = edges;
    bend = new double[edges.length - 1];
    if (given) {
      double[] second =
          source.sample(IntStream.range(0, bend.length).mapToDouble(this::middle).toArray());
      Arrays.setAll(bend, i -> Math.abs(second[i]) * width(i) * width(i));
    } else {
      double[] x = new double[2 * bend.length + 1];
      Arrays.setAll(x, i -> i % 2 == 0 ? edges[i / 2] : middle(i / 2));
      estimateBends(source.sample(x));
    }
    mass = new double[edges.length];
    for (int i = 0; i < bend.length; i++) {
      mass[i + 1] = mass[i] + Math.pow(scaled(i), DENSITY_EXPONENT) * share(i);
    }
  }

  // Each difference lies inside its own cell, so nothing is sampled outside the interval.
  private void estimateBends(double[] atEdgesAndMiddles) {
    for (int i = 0; i < bend.length; i++) {
      double left = atEdgesAndMiddles[2 * i];
      double middle = atEdgesAndMiddles[2 * i + 1];
      double right = atEdgesAndMiddles[2 * i + 2];
      double t = (middle(i) - edges[i]) / width(i);
      double offChord = Math.abs(left + t * (right - left) - middle);
      boolean shape = t > 0 && t < 1 && offChord > Samples.noise(middle);
      bend[i] = shape ? 2 * offChord / (t * (1 - t)) : 0;
    }
  }

  /** The predicted L2 error times N²: the paper's Results 4 to 6. */
  double errorConstant(Partition partition, Fit fit) {
    double norm = 0;
    if (partition == Partition.UNIFORM) {
      for (int i = 0; i < bend.length; i++) {
        norm = Math.hypot(norm, scaled(i) * Math.sqrt(share(i)));
      }
    } else {
      norm = Math.pow(total(), 1 / DENSITY_EXPONENT);
    }
    return norm * Math.sqrt(span() / (fit == Fit.PROJECTION ? 720 : 120));
  }

  /** Knots that share ∫|f''|^(2/5) equally; fewer, where doubles cannot tell them apart. */
  double[] optimizedKnots(int segments) {
    double[] knots = new double[segments + 1];
    for (int k = 1, cell = 0; k < segments; k++) {
      double wanted = total() * k / segments;
      while (mass[cell + 1] < wanted) {
        cell++;
      }
      knots[k] =
          total() == 0
              ? edges[0] + span() * k / segments
              : edges[cell] + width(cell) * (wanted - mass[cell]) / (mass[cell + 1] - mass[cell]);
    }
    knots[0] = edges[0];
    knots[segments] = edges[bend.length];
    return knots;
  }

  private double[] middlesOfHeavyCells(double leastBend) {
    DoubleStream.Builder middles = DoubleStream.builder();
    for (int i = 0; i < bend.length; i++) {
      if (mass[i + 1] - mass[i] > LARGEST_SHARE * total() && bend[i] >= leastBend) {
        middles.add(middle(i));
      }
    }
    return middles.build().toArray();
  }

  private double scaled(int cell) {
    return bend[cell] / (share(cell) * share(cell));
  }

  private double share(int cell) {
    return width(cell) / span();
  }

  private double middle(int cell) {
    return edges[cell] + width(cell) / 2;
  }

  private double width(int cell) {
    return edges[cell + 1] - edges[cell];
  }

  private double span() {
    return edges[edges.length - 1] - edges[0];
  }

  private double total() {
    return mass[bend.length];
  }
}
