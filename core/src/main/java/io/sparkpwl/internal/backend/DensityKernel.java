package io.sparkpwl.internal.backend;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * The density kernels. A new constant here is a whole new kernel: every algorithm and backend works
 * from these methods, and a backend only specialises the kernels that it knows.
 *
 * <p>Distances are in units. A kernel's <em>profile</em> is its shape, scaled to 1 at distance 0;
 * it never grows with distance.
 */
public enum DensityKernel {
  GAUSSIAN(Form.RADIAL) {
    @Override
    public double logProfile(double r) {
      return -0.5 * r * r;
    }

    @Override
    double logMoment(int k) {
      return (k - 2) * Math.log(2) / 2 + LogGamma.value(k / 2.0);
    }

    @Override
    public double sizeAt(double logProfile) {
      return -2 * logProfile;
    }

    @Override
    public double profileOfSize(double size) {
      return Math.exp(-size / 2);
    }

    @Override
    public double tail(double r) {
      return Erfc.value(r / Math.sqrt(2)) / 2;
    }

    @Override
    public double curvature(double r) {
      return Math.max(1, r * r);
    }

    @Override
    public double fourthDerivative(double r) {
      return 3 + r * r * r * r;
    }
  },

  TOPHAT(Form.COMPACT) {
    @Override
    public double profile(double r) {
      return r < 1 ? 1 : 0;
    }

    @Override
    double logMoment(int k) {
      return -Math.log(k);
    }

    @Override
    public double sizeAt(double logProfile) {
      return 1;
    }

    @Override
    public double tail(double r) {
      return Math.max(0, 1 - r) / 2;
    }

    @Override
    public double fourthDerivative(double r) {
      return 0;
    }
  },

  EPANECHNIKOV(Form.COMPACT) {
    @Override
    public double profile(double r) {
      return r < 1 ? 1 - r * r : 0;
    }

    @Override
    double logMoment(int k) {
      return Math.log(2 / (k * (k + 2.0)));
    }

    @Override
    public double sizeAt(double logProfile) {
      return -Math.expm1(logProfile);
    }

    @Override
    public double tail(double r) {
      return r < 1 ? (1 - r) * (1 - r) * (2 + r) / 4 : 0;
    }

    @Override
    public double fourthDerivative(double r) {
      return 0;
    }
  },

  EXPONENTIAL(Form.RADIAL) {
    @Override
    public double logProfile(double r) {
      return -r;
    }

    @Override
    double logMoment(int k) {
      return LogGamma.value(k);
    }

    @Override
    public double sizeAt(double logProfile) {
      return logProfile * logProfile;
    }

    @Override
    public double tail(double r) {
      return Math.exp(-r) / 2;
    }

    @Override
    public double fourthDerivative(double r) {
      return 1;
    }
  },

  LINEAR(Form.COMPACT) {
    @Override
    public double profile(double r) {
      return r < 1 ? 1 - r : 0;
    }

    @Override
    double logMoment(int k) {
      return -Math.log(k * (k + 1.0));
    }

    @Override
    public double sizeAt(double logProfile) {
      return Math.pow(Math.expm1(logProfile), 2);
    }

    @Override
    public double tail(double r) {
      return r < 1 ? (1 - r) * (1 - r) / 2 : 0;
    }

    @Override
    public double fourthDerivative(double r) {
      return 0;
    }
  },

  COSINE(Form.COMPACT) {
    @Override
    public double profile(double r) {
      return r < 1 ? Math.sin(Math.PI / 2 * (1 - r)) : 0;
    }

    // The series about r = 1, whose terms shrink from the first in every dimension.
    @Override
    double logMoment(int k) {
      double term = Math.PI / 2 / (k * (k + 1.0));
      double sum = 0;
      for (double n = k + 2; sum + term != sum; n += 2) {
        sum += term;
        term *= -Math.PI * Math.PI / 4 / (n * (n + 1));
      }
      return Math.log(sum);
    }

    @Override
    public double sizeAt(double logProfile) {
      return Math.pow(Math.acos(Math.exp(logProfile)) * 2 / Math.PI, 2);
    }

    @Override
    public double tail(double r) {
      return r < 1 ? Math.pow(Math.sin(Math.PI / 4 * (1 - r)), 2) : 0;
    }

    // (π/2)⁴, times a factor for measuring it against a profile that falls to 0 at the edge.
    @Override
    public double fourthDerivative(double r) {
      return 64 * Math.pow(Math.PI / 2, 4);
    }
  },

  QUARTIC(Form.COMPACT) {
    @Override
    public double profile(double r) {
      return r < 1 ? (1 - r * r) * (1 - r * r) : 0;
    }

    @Override
    double logMoment(int k) {
      return Math.log(8 / (k * (k + 2.0) * (k + 4.0)));
    }

    @Override
    public double sizeAt(double logProfile) {
      return -Math.expm1(logProfile / 2);
    }

    @Override
    public double tail(double r) {
      return r < 1 ? (1 - r) * (1 - r) * (1 - r) * (8 + 9 * r + 3 * r * r) / 16 : 0;
    }

    @Override
    public double fourthDerivative(double r) {
      return 24 / profile(r);
    }
  },

  CAUCHY(Form.PRODUCT) {
    @Override
    public double profile(double r) {
      return 1 / (1 + r * r);
    }

    @Override
    public double logProfile(double r) {
      return r < 1e100 ? -Math.log(1 + r * r) : logProfileFarOut(Math.log(r));
    }

    @Override
    public double logProfileFarOut(double logR) {
      return -2 * logR;
    }

    @Override
    double logMoment(int k) {
      return k == 1 ? Math.log(Math.PI / 2) : Double.POSITIVE_INFINITY;
    }

    @Override
    public double sizeAt(double logProfile) {
      return Math.exp(-logProfile);
    }

    @Override
    public double tail(double r) {
      return Math.atan2(1, r) / Math.PI;
    }

    @Override
    public double curvature(double r) {
      return 2;
    }

    @Override
    public double fourthDerivative(double r) {
      // A bound that underflowed to 0 would pass a node of any width.
      return Math.max(120 * profile(r) * profile(r), Double.MIN_NORMAL);
    }
  };

  private enum Form {
    RADIAL,
    COMPACT,
    PRODUCT
  }

  private static final String BIWEIGHT = "biweight";

  private final Form form;

  DensityKernel(Form form) {
    this.form = form;
  }

  /** The name that users write. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The labels, the default first, and then the other names that users may write. */
  public static List<String> names() {
    return Stream.concat(Arrays.stream(values()).map(DensityKernel::label), Stream.of(BIWEIGHT))
        .toList();
  }

  /** The kernel with one of the {@link #names}, in any case. */
  public static DensityKernel named(String name) {
    return name.equalsIgnoreCase(BIWEIGHT) ? QUARTIC : valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Whether the profile is 0 from distance 1 on. */
  public boolean isCompact() {
    return form == Form.COMPACT;
  }

  /** Whether the kernel is the product of its profile on each column, and not radial. */
  public boolean isProduct() {
    return form == Form.PRODUCT;
  }

  /** The profile at distance {@code r}. A kernel defines this, its logarithm, or both. */
  public double profile(double r) {
    return Math.exp(logProfile(r));
  }

  public double logProfile(double r) {
    return Math.log(profile(r));
  }

  /** {@link #logProfile} at a distance too large for a double, given by its logarithm. */
  public double logProfileFarOut(double logR) {
    return Double.NEGATIVE_INFINITY;
  }

  /**
   * The size at which the log profile has fallen to this negative number. A pair's <em>size</em> is
   * Σ offset², or for the product kernel Π (1 + offset²).
   */
  public abstract double sizeAt(double logProfile);

  public double profileOfSize(double size) {
    return isProduct() ? 1 / size : profile(Math.sqrt(size));
  }

  /** The logarithm of ∫ r^(k−1) profile(r) dr over r ≥ 0. */
  abstract double logMoment(int k);

  /** In one dimension, the share of the kernel's mass beyond {@code r} ≥ 0. */
  public abstract double tail(double r);

  /** A bound on |profile″| / profile out to {@code r}; infinite if there is a kink or a jump. */
  public double curvature(double r) {
    return Double.POSITIVE_INFINITY;
  }

  /** A bound on |profile⁗| / profile at {@code r}, between kinks; 0 for a cubic. */
  public abstract double fourthDerivative(double r);

  /** In one dimension, the share of the kernel's mass below {@code offset}. */
  public final double cdf(double offset) {
    return offset < 0 ? tail(-offset) : 1 - tail(offset);
  }

  /** Whether the kernel has neither a kink nor a jump. */
  public final boolean isSmooth() {
    return Double.isFinite(curvature(0));
  }

  /** The logarithm of the normalised kernel at distance 0, for units of 1. */
  public final double logPeak(int dimensions) {
    if (isProduct()) {
      return -dimensions * (Math.log(2) + logMoment(1));
    }
    double half = dimensions / 2.0;
    double logSphere = Math.log(2) + half * Math.log(Math.PI) - LogGamma.value(half);
    return -logSphere - logMoment(dimensions);
  }

  /** The standard deviation of each column, for units of 1; 1 if the kernel has none. */
  public final double standardDeviation(int dimensions) {
    int joint = isProduct() ? 1 : dimensions;
    double variance = Math.exp(logMoment(joint + 2) - logMoment(joint)) / joint;
    return Double.isFinite(variance) ? Math.sqrt(variance) : 1;
  }

  /**
   * The profile at a vector of offsets (q − s) / h. The squares are added in column order, with no
   * fused multiply-add, which decides exactly which samples a compact kernel counts.
   */
  public final double at(double[] offsets) {
    if (!isProduct()) {
      return profile(Math.sqrt(sumOfSquares(offsets)));
    }
    double product = 1;
    for (double offset : offsets) {
      product *= profile(Math.abs(offset));
    }
    return product;
  }

  /** The logarithm of {@link #at}, finite wherever a double can hold it. */
  public final double logAt(double[] offsets) {
    if (!isProduct()) {
      return logProfile(length(offsets));
    }
    double product = at(offsets);
    if (product > Double.MIN_NORMAL) {
      return Math.log(product);
    }
    double sum = 0;
    for (double offset : offsets) {
      sum += logProfile(Math.abs(offset));
    }
    return sum;
  }

  private static double length(double[] offsets) {
    double length = Math.sqrt(sumOfSquares(offsets));
    if (length == Double.POSITIVE_INFINITY) {
      length = 0;
      for (double offset : offsets) {
        length = Math.hypot(length, offset);
      }
    }
    return length;
  }

  private static double sumOfSquares(double[] offsets) {
    double sum = 0;
    for (double offset : offsets) {
      sum += offset * offset;
    }
    return sum;
  }
}
