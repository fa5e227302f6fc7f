package io.sparkpwl.internal.density.line;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A Gaussian sum over a short stretch of a line, as a power series about its centre. A sample costs
 * one exponential and a dozen products, where it would cost an exponential at every node.
 *
 * <p>It rests on exp(−(o + t)²/2) = exp(−o²/2) exp(−t²/2) Σ (−o t)ᵏ/k!.
 */
final class GaussianExpansion {
  /** Enough for a stretch about a unit long, and terms down to e^−100. */
  private static final int MOST_TERMS = 96;

  private static final double[] RECIPROCALS =
      IntStream.rangeClosed(1, MOST_TERMS).mapToDouble(k -> 1.0 / k).toArray();

  private final double halfLength;
  private final double reach;
  private final double leastTerm;
  private final double[] coefficients = new double[MOST_TERMS];
  private int terms;

  // Samples wait to be expanded four at a time, since each term must wait for the one before it.
  private final double[] offsets = new double[4];
  private final double[] weights = new double[4];
  private int waiting;

  /** Each unit of weight may lose e^{@code negligible}. */
  GaussianExpansion(double halfLength, double negligible) {
    this.halfLength = halfLength;
    reach = Math.sqrt(-2 * negligible) + halfLength;
    leastTerm = Math.exp(negligible) / 2;
  }

  /** Adds a sample from which the centre is {@code offset} units away. */
  void add(double offset, double weight) {
    if (Math.abs(offset) >= reach) {
      return;
    }
    offsets[waiting] = offset;
    weights[waiting] = weight;
    if (++waiting == offsets.length) {
      expandWaiting();
    }
  }

  private void expandWaiting() {
    Arrays.fill(offsets, waiting, offsets.length, offsets[0]);
    Arrays.fill(weights, waiting, weights.length, 0);
    waiting = 0;
    double farthest = 0;
    for (double offset : offsets) {
      farthest = Math.max(farthest, Math.abs(offset));
    }
    // From here on each term is at most half the one before, so the rest is under twice the first.
    int shrinking = (int) (2 * farthest * halfLength);
    double a = Math.exp(-offsets[0] * offsets[0] / 2);
    double b = Math.exp(-offsets[1] * offsets[1] / 2);
    double c = Math.exp(-offsets[2] * offsets[2] / 2);
    double d = Math.exp(-offsets[3] * offsets[3] / 2);
    int k = 0;
    for (;
        k < shrinking || Math.abs(a) + Math.abs(b) + Math.abs(c) + Math.abs(d) > leastTerm;
        k++) {
      coefficients[k] += (weights[0] * a + weights[1] * b) + (weights[2] * c + weights[3] * d);
      double factor = -halfLength * RECIPROCALS[k];
      a *= offsets[0] * factor;
      b *= offsets[1] * factor;
      c *= offsets[2] * factor;
      d *= offsets[3] * factor;
    }
    terms = Math.max(terms, k);
  }

  /** The sum at a place on the stretch, from -1 to 1. */
  double at(double place) {
    if (waiting > 0) {
      expandWaiting();
    }
    double sum = 0;
    for (int k = terms - 1; k >= 0; k--) {
      sum = sum * place + coefficients[k];
    }
    return sum * Math.exp(-Math.pow(place * halfLength, 2) / 2);
  }
}
