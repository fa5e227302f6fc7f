package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Columns with a bandwidth each, and perhaps bounds or a period. */
public final class FlatGeometry extends Geometry {
  @Serial private static final long serialVersionUID = 1;

  /** The rest is for the images that are left out, and for the looser sums at the others. */
  private static final double SUM_SHARE_WITH_IMAGES = 0.85;

  private static final double LEAST_SUM_TOLERANCE = 2e-11;

  private final List<Axis> axes;

  /** {@code axes} are as {@link #imageAxes} gives them. */
  public FlatGeometry(double[] bandwidths, List<Axis> axes) {
    super(bandwidths);
    this.axes = List.copyOf(axes);
  }

  static FlatGeometry withAxes(double[] bandwidths, double[] numbers) {
    List<Axis> axes = new ArrayList<>();
    for (int at = 0; at < numbers.length; at += 3) {
      axes.add(new Axis(numbers[at], numbers[at + 1], numbers[at + 2] == 1));
    }
    return new FlatGeometry(bandwidths, axes);
  }

  @Override
  public double[] shape() {
    if (axes.isEmpty()) {
      return new double[0];
    }
    DoubleStream.Builder numbers = DoubleStream.builder().add(IMAGES);
    axes.forEach(axis -> numbers.add(axis.lower()).add(axis.upper()).add(axis.periodic() ? 1 : 0));
    return numbers.build().toArray();
  }

  @Override
  boolean isSound() {
    return IntStream.range(0, axes.size())
        .allMatch(k -> axes.get(k).isSound() && bandwidths[k] <= MOST_WIDTHS * axes.get(k).width());
  }

  /** A bin's node may lie a little beyond an end. */
  @Override
  public boolean holds(double[] sample) {
    for (int k = 0; k < sample.length; k++) {
      if (!(Double.isFinite(sample[k])
          && sample[k] >= range(k).lower() - bandwidths[k] / 8
          && sample[k] <= range(k).upper() + bandwidths[k] / 8)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public List<Axis> imageAxes() {
    return axes;
  }

  @Override
  public SumSpec spec(DensityKernel kernel, double tolerance) {
    if (axes.isEmpty()) {
      return new SumSpec(kernel, bandwidths, tolerance);
    }
    // On a line the cdf adds up an absolute error from each image that is within reach.
    double share =
        axes.size() == 1
            ? 0.5 / (1 + 4 * bandwidths[0] / axes.get(0).width())
            : SUM_SHARE_WITH_IMAGES;
    return new SumSpec(kernel, bandwidths, Math.max(LEAST_SUM_TOLERANCE, share * tolerance), true);
  }

  @Override
  public double logPeak(DensityKernel kernel) {
    double logPeak = kernel.logPeak(dimensions());
    for (double bandwidth : bandwidths) {
      logPeak -= Math.log(bandwidth);
    }
    return logPeak;
  }

  @Override
  public boolean toKernel(double[] user, double[] kernel) {
    boolean inside = true;
    for (int k = 0; k < user.length; k++) {
      Axis axis = range(k);
      inside &= !axis.excludes(user[k]);
      kernel[k] = axis.wrap(user[k]);
    }
    return inside;
  }

  @Override
  public void toUser(double[] kernel, double[] user) {
    // A bin's node may lie a little beyond an end.
    Arrays.setAll(user, k -> range(k).fold(kernel[k]));
  }

  @Override
  public void draw(DensityKernel kernel, double[] sample, KernelDraws draws, double[] user) {
    draws.offsets(kernel, user);
    Arrays.setAll(user, k -> range(k).fold(sample[k] + user[k] * bandwidths[k]));
  }
}
