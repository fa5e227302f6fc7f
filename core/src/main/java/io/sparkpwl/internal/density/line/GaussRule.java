package io.sparkpwl.internal.density.line;

/**
 * Two weighted points that have the first four moments of some others, and lie among them. The rule
 * of several rules is that of all their points.
 *
 * @param outerShare the weight of {@code outer}; {@code inner} has the rest
 */
public record GaussRule(double outer, double inner, double outerShare) {
  /** For the first {@code count} places, from 0 to 1, whose shares add up to 1. */
  public static GaussRule of(double[] places, double[] shares, int count) {
    double mean = 0;
    for (int i = 0; i < count; i++) {
      mean += shares[i] * places[i];
    }
    double second = 0;
    double third = 0;
    for (int i = 0; i < count; i++) {
      double square = shares[i] * (places[i] - mean) * (places[i] - mean);
      second += square;
      third += square * (places[i] - mean);
    }
    // The roots of t² − (third / second) t − second, the larger first so that nothing cancels.
    double half = second > 0 ? third / second / 2 : 0;
    double outer = half + Math.copySign(Math.sqrt(half * half + second), half);
    double inner = second > 0 ? -second / outer : 0;
    return new GaussRule(mean + outer, mean + inner, second > 0 ? inner / (inner - outer) : 0);
  }
}
