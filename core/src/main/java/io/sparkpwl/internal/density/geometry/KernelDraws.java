package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;

/** Random offsets, in bandwidths, that follow a kernel. */
public final class KernelDraws {
  private final SplittableRandom random;

  public KernelDraws(SplittableRandom random) {
    this.random = random;
  }

  /** Fills the array, whose length is the dimension. */
  void offsets(DensityKernel kernel, double[] offsets) {
    if (kernel.isProduct()) {
      Arrays.setAll(offsets, k -> Math.tan(Math.PI * (random.nextDouble() - 0.5)));
      return;
    }
    Arrays.setAll(offsets, k -> random.nextGaussian());
    if (kernel != DensityKernel.GAUSSIAN) {
      double square = 0;
      for (double offset : offsets) {
        square += offset * offset;
      }
      double scale = square == 0 ? 0 : radius(kernel, offsets.length) / Math.sqrt(square);
      Arrays.setAll(offsets, k -> offsets[k] * scale);
    }
  }

  private double radius(DensityKernel kernel, int dimensions) {
    if (kernel.isCompact()) {
      return radiusInBall(kernel, dimensions, 1);
    }
    if (kernel == DensityKernel.GAUSSIAN) {
      return Math.sqrt(sumOf(dimensions, () -> Math.pow(random.nextGaussian(), 2)));
    }
    return sumOf(dimensions, random::nextExponential);
  }

  private static double sumOf(int count, DoubleSupplier draw) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += draw.getAsDouble();
    }
    return sum;
  }

  /** Uniform draws in a ball, each kept with the chance that the profile gives. */
  private double radiusInBall(DensityKernel kernel, int dimensions, double ball) {
    double radius;
    do {
      radius = ball * Math.pow(random.nextDouble(), 1.0 / dimensions);
    } while (random.nextDouble() >= kernel.profile(radius));
    return radius;
  }

  /** Either way of drawing keeps at least a quarter of its draws. */
  double planarRadiusWithin(DensityKernel kernel, double most) {
    if (most < 1) {
      return radiusInBall(kernel, 2, most);
    }
    double radius;
    do {
      radius = radius(kernel, 2);
    } while (radius > most);
    return radius;
  }

  double angle() {
    return random.nextDouble(2 * Math.PI);
  }
}
