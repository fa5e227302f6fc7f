package io.sparkpwl.internal.density.line;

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
    double ratio = -offset * halfLength;
    double term = Math.exp(-offset * offset / 2);
    // From here on each term is at most half the one before, so the rest is under twice the first.
    int shrinking = (int) (2 * Math.abs(ratio));
    int k = 0;
    for (; k < shrinking || Math.abs(term) > leastTerm; k++) {
      coefficients[k] += weight * term;
      term *= ratio * RECIPROCALS[k];
    }
    terms = Math.max(terms, k);
  }

  /** The sum at a place on the stretch, from -1 to 1. */
  double at(double place) {
    double sum = 0;
    for (int k = terms - 1; k >= 0; k--) {
      sum = sum * place + coefficients[k];
    }
    return sum * Math.exp(-Math.pow(place * halfLength, 2) / 2);
  }
}
