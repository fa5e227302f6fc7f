package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.util.Arrays;
import java.util.stream.Stream;

/** A kernel with a full covariance L Lᵀ. The kernel's coordinates are L⁻¹ (x − centre). */
public final class WhitenedGeometry extends Geometry {
  @Serial private static final long serialVersionUID = 1;

  private final double[] centre;

  /** The rows of L, each up to the diagonal. */
  private final double[][] factor;

  public WhitenedGeometry(double[] centre, double[][] factor) {
    this(
        Arrays.stream(factor)
            .mapToDouble(row -> Arrays.stream(row).reduce(0, Math::hypot))
            .toArray(),
        centre,
        factor);
  }

  private WhitenedGeometry(double[] bandwidths, double[] centre, double[][] factor) {
    super(bandwidths);
    this.centre = centre;
    this.factor = factor;
  }

  static WhitenedGeometry withNumbers(double[] bandwidths, double[] numbers) {
    int d = bandwidths.length;
    double[][] factor = new double[d][];
    for (int row = 0, at = d; row < d; at += ++row) {
      factor[row] = Arrays.copyOfRange(numbers, at, at + row + 1);
    }
    return new WhitenedGeometry(bandwidths, Arrays.copyOf(numbers, d), factor);
  }

  @Override
  public double[] shape() {
    return Stream.concat(Stream.of(new double[] {WHITENED}, centre), Arrays.stream(factor))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  boolean isSound() {
    return Arrays.stream(shape()).allMatch(Double::isFinite)
        && Arrays.stream(factor).allMatch(row -> row[row.length - 1] > 0);
  }

  @Override
  public SumSpec spec(DensityKernel kernel, double tolerance) {
    double[] ones = new double[dimensions()];
    Arrays.fill(ones, 1);
    return new SumSpec(kernel, ones, tolerance);
  }

  @Override
  public double logPeak(DensityKernel kernel) {
    double logPeak = kernel.logPeak(dimensions());
    for (int k = 0; k < factor.length; k++) {
      logPeak -= Math.log(factor[k][k]);
    }
    return logPeak;
  }

  /** A point too far off for the kernel's coordinates has no density that a double can hold. */
  @Override
  public boolean toKernel(double[] user, double[] kernel) {
    boolean finite = true;
    for (int row = 0; row < factor.length; row++) {
      double rest = user[row] - centre[row];
      for (int k = 0; k < row; k++) {
        rest -= factor[row][k] * kernel[k];
      }
      kernel[row] = rest / factor[row][row];
      finite &= Double.isFinite(kernel[row]);
    }
    return finite;
  }

  @Override
  public void toUser(double[] kernel, double[] user) {
    // From the last row up, so that the two arrays may be one.
    for (int row = factor.length - 1; row >= 0; row--) {
      double offset = 0;
      for (int k = 0; k <= row; k++) {
        offset += factor[row][k] * kernel[k];
      }
      user[row] = centre[row] + offset;
    }
  }

  @Override
  public void draw(DensityKernel kernel, double[] sample, KernelDraws draws, double[] user) {
    draws.offsets(kernel, user);
    Arrays.setAll(user, k -> user[k] + sample[k]);
    toUser(user, user);
  }
}
