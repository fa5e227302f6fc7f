package io.sparkpwl.testing;

import static org.assertj.core.api.Assertions.fail;

import io.sparkpwl.internal.backend.DensityKernel;
import java.util.Arrays;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/** The oracle for densities: each kernel written out again, and summed over every sample. */
public final class DirectDensity {
  private final DensityKernel kernel;
  private final double[] h;
  private final double[] samples;
  private final double[] weights;

  public DirectDensity(DensityKernel kernel, double[] h, double[] samples, double[] weights) {
    this.kernel = kernel;
    this.h = h;
    this.samples = samples;
    this.weights = weights;
  }

  /** Every sample has weight 1. */
  public DirectDensity(DensityKernel kernel, double[] h, double[] samples) {
    this(
        kernel,
        h,
        samples,
        Arrays.stream(samples, 0, samples.length / h.length).map(x -> 1).toArray());
  }

  /** The density of the other samples. */
  public DirectDensity without(int sample) {
    double[] others = weights.clone();
    others[sample] = 0;
    return new DirectDensity(kernel, h, samples, others);
  }

  /** log K(0) minus the log density at query q: the E of the error bounds. */
  public double depth(double[] queries, int q) {
    double[] terms = new double[weights.length];
    double largest = Double.NEGATIVE_INFINITY;
    double weight = 0;
    for (int s = 0; s < terms.length; s++) {
      terms[s] = logProfile(kernel, h, queries, q, samples, s);
      terms[s] += weights[s] == 1 ? 0 : Math.log(weights[s]);
      largest = Math.max(largest, terms[s]);
      weight += weights[s];
    }
    double sum = 0;
    for (double term : terms) {
      sum += term - largest > -60 ? Math.exp(term - largest) : 0;
    }
    return Math.log(weight) - largest - Math.log(sum);
  }

  /** log K(0), from closed forms; for the cosine, from Simpson's rule. */
  public double logPeak() {
    int d = h.length;
    double logBall = d / 2.0 * Math.log(Math.PI) - Gamma.logGamma(d / 2.0 + 1);
    double logMass =
        switch (kernel) {
          case GAUSSIAN -> d / 2.0 * Math.log(2 * Math.PI);
          case TOPHAT -> logBall;
          case EPANECHNIKOV -> logBall + Math.log(2.0 / (d + 2));
          case QUARTIC -> logBall + Math.log(8.0 / ((d + 2) * (d + 4)));
          case EXPONENTIAL -> logBall + Gamma.logGamma(d + 1);
          case LINEAR -> logBall - Math.log(d + 1);
          case COSINE -> logBall + Math.log(d * cosineMoment(d));
          case CAUCHY -> d * Math.log(Math.PI);
        };
    return -logMass - Arrays.stream(h).map(Math::log).sum();
  }

  private static double cosineMoment(int d) {
    int steps = 8192;
    double sum = 0;
    for (int i = 0; i <= steps; i++) {
      double r = (double) i / steps;
      sum += (i % steps == 0 ? 1 : 2 + i % 2 * 2) * Math.pow(r, d - 1) * Math.cos(Math.PI / 2 * r);
    }
    return sum / steps / 3;
  }

  public double cdf(double query) {
    double sum = 0;
    for (int s = 0; s < samples.length; s++) {
      double u = (query - samples[s]) / h[0];
      double inside = Math.max(-1, Math.min(1, u));
      sum +=
          weights[s]
              * switch (kernel) {
                case GAUSSIAN -> Erf.erfc(-u / Math.sqrt(2)) / 2;
                case TOPHAT -> (1 + inside) / 2;
                case EPANECHNIKOV -> 0.5 + 0.75 * inside - inside * inside * inside / 4;
                case QUARTIC ->
                    0.5 + (15 * inside - 10 * Math.pow(inside, 3) + 3 * Math.pow(inside, 5)) / 16;
                case EXPONENTIAL -> u < 0 ? Math.exp(u) / 2 : 1 - Math.exp(-u) / 2;
                case LINEAR -> 0.5 + inside - inside * Math.abs(inside) / 2;
                case COSINE -> (1 + Math.sin(Math.PI / 2 * inside)) / 2;
                case CAUCHY -> 0.5 + Math.atan(u) / Math.PI;
              };
    }
    return sum / Arrays.stream(weights).sum();
  }

  /** Fails unless a log density at query q keeps the estimator's promise. */
  public void check(double[] queries, int q, double logDensity, double tolerance) {
    checkDepth(queries, q, logPeak() - logDensity, tolerance);
  }

  /** As {@link #check}, for log K(0) minus the log density. */
  public void checkDepth(double[] queries, int q, double found, double tolerance) {
    double exact = depth(queries, q);
    boolean right;
    if (exact == Double.POSITIVE_INFINITY) {
      right = found == exact;
    } else if (kernel.isCompact() && Math.abs(Math.exp(-found) - Math.exp(-exact)) <= 1e-14) {
      right = true;
    } else if (exact <= 30) {
      right = Math.abs(Math.expm1(exact - found)) <= tolerance;
    } else {
      right = Math.abs(exact - found) <= tolerance * exact;
    }
    if (!right) {
      double[] query = Arrays.copyOfRange(queries, q * h.length, (q + 1) * h.length);
      fail(
          "%s with bandwidth %s and tolerance %s at %s: E is %s, not %s",
          kernel, Arrays.toString(h), tolerance, Arrays.toString(query), found, exact);
    }
  }

  /** The logarithm of the kernel between query q and sample s, scaled to 1 at distance 0. */
  public static double logProfile(
      DensityKernel kernel, double[] h, double[] queries, int q, double[] samples, int s) {
    double square = 0;
    double cauchy = 0;
    for (int k = 0; k < h.length; k++) {
      double offset = (queries[q * h.length + k] - samples[s * h.length + k]) / h[k];
      square += offset * offset;
      cauchy -= kernel == DensityKernel.CAUCHY ? Math.log1p(offset * offset) : 0;
    }
    if (kernel.isCompact() && !(square < 1)) {
      return Double.NEGATIVE_INFINITY;
    }
    return switch (kernel) {
      case GAUSSIAN -> -square / 2;
      case TOPHAT -> 0;
      case EPANECHNIKOV -> Math.log(1 - square);
      case QUARTIC -> 2 * Math.log(1 - square);
      case EXPONENTIAL -> -Math.sqrt(square);
      case LINEAR -> Math.log(1 - Math.sqrt(square));
      case COSINE -> Math.log(Math.cos(Math.PI / 2 * Math.sqrt(square)));
      case CAUCHY -> cauchy;
    };
  }
}
