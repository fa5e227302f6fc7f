package io.sparkpwl.testing;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The oracle for bounds and periods: every image of every sample is written out, and summed. */
public final class DirectImages {
  private final DirectDensity all;
  private final int copies;
  private final double start;

  public DirectImages(
      DensityKernel kernel, double[] h, List<Axis> axes, double[] samples, double[] weights) {
    int d = h.length;
    double reach = kernel.isCompact() ? 1 : kernel == DensityKernel.GAUSSIAN ? 12 : 60;
    List<double[]> images = new ArrayList<>();
    for (int s = 0; s < weights.length; s++) {
      List<double[]> ofSample = List.of(Arrays.copyOfRange(samples, s * d, s * d + d));
      for (int k = 0; k < d; k++) {
        List<double[]> more = new ArrayList<>();
        for (double x : along(axes.get(k), samples[s * d + k], reach * h[k])) {
          for (double[] point : ofSample) {
            more.add(point.clone());
            more.get(more.size() - 1)[k] = x;
          }
        }
        ofSample = more;
      }
      images.addAll(ofSample);
    }
    copies = images.size() / weights.length;
    double[] repeated =
        IntStream.range(0, images.size()).mapToDouble(i -> weights[i / copies]).toArray();
    all =
        new DirectDensity(
            kernel, h, images.stream().flatMapToDouble(Arrays::stream).toArray(), repeated);
    start = axes.get(0).lower();
  }

  private static double[] along(Axis axis, double x, double reach) {
    double width = axis.upper() - axis.lower();
    if (Double.isInfinite(width)) {
      return DoubleStream.of(x, 2 * axis.lower() - x, 2 * axis.upper() - x)
          .filter(Double::isFinite)
          .toArray();
    }
    int turns = (int) (reach / width / (axis.periodic() ? 1 : 2)) + 2;
    return IntStream.rangeClosed(-turns, turns)
        .asDoubleStream()
        .flatMap(
            j ->
                axis.periodic()
                    ? DoubleStream.of(x - width * Math.floor(x / width) + j * width)
                    : DoubleStream.of(x + 2 * j * width, 2 * axis.lower() - x + 2 * j * width))
        .toArray();
  }

  /** The point lies within the bounds, or within the first period. */
  public void check(double[] point, double logDensity, double tolerance) {
    all.check(point, 0, logDensity - Math.log(copies), tolerance);
  }

  public double cdf(double x) {
    return copies * (all.cdf(x) - (Double.isFinite(start) ? all.cdf(start) : 0));
  }
}
