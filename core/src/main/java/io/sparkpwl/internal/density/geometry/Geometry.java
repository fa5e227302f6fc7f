package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * All that relates the user's coordinates to the kernel's. Samples are kept in the kernel's, and
 * the summing code sees only them and the {@link SumSpec} that this gives it.
 */
public abstract sealed class Geometry implements Serializable
    permits FlatGeometry, WhitenedGeometry, SphereGeometry {
  @Serial private static final long serialVersionUID = 1;

  public static final double MIN_BANDWIDTH = SumSpec.MIN_UNIT;
  public static final double MAX_BANDWIDTH = SumSpec.MAX_UNIT;

  /** A kernel that is wider, in widths of the range, gives a flat density from very many images. */
  public static final int MOST_WIDTHS = 10;

  // The first number of a shape. Saved models hold these.
  static final int IMAGES = 1;
  static final int WHITENED = 2;
  static final int SPHERE = 3;

  final double[] bandwidths;

  Geometry(double[] bandwidths) {
    this.bandwidths = bandwidths.clone();
  }

  /** The geometry that has these {@link #bandwidths} and this {@link #shape}. */
  public static Geometry of(double[] bandwidths, double[] shape) {
    if (shape.length == 0) {
      return new FlatGeometry(bandwidths, List.of());
    }
    double[] rest = Arrays.copyOfRange(shape, 1, shape.length);
    return switch ((int) shape[0]) {
      case IMAGES -> FlatGeometry.withAxes(bandwidths, rest);
      case WHITENED -> WhitenedGeometry.withNumbers(bandwidths, rest);
      case SPHERE -> new SphereGeometry(bandwidths[0]);
      default -> throw new IllegalArgumentException("There is no geometry " + shape[0]);
    };
  }

  /** As {@link #of}, for numbers from outside. It throws unless a fit could have given them. */
  public static Geometry checked(double[] bandwidths, double[] shape) {
    long d = bandwidths.length;
    double kind = shape.length == 0 ? 0 : shape[0];
    long length =
        kind == IMAGES
            ? 1 + 3 * d
            : kind == WHITENED ? 1 + d + d * (d + 1) / 2 : kind == SPHERE && d == 2 ? 1 : 0;
    if (shape.length != length
        || !Arrays.stream(bandwidths).allMatch(Geometry::isBandwidth)
        || !of(bandwidths, shape).isSound()) {
      throw new IllegalArgumentException("These numbers are no geometry.");
    }
    return of(bandwidths, shape);
  }

  abstract boolean isSound();

  /** Whether there is a sound way to sum this kernel here. */
  public boolean suits(DensityKernel kernel, double tolerance) {
    return isPlain() || !kernel.isProduct();
  }

  /** Whether a sample can lie at this point, in the kernel's coordinates. */
  public boolean holds(double[] sample) {
    return Arrays.stream(sample).allMatch(Double::isFinite);
  }

  public static boolean isBandwidth(double h) {
    return h >= MIN_BANDWIDTH && h <= MAX_BANDWIDTH;
  }

  /** The number of the user's columns. The kernel's space may have more. */
  public final int dimensions() {
    return bandwidths.length;
  }

  public final double[] bandwidths() {
    return bandwidths.clone();
  }

  /** All else that defines it, as numbers; none if the user's coordinates are the kernel's. */
  public abstract double[] shape();

  public final boolean isPlain() {
    return this instanceof FlatGeometry && imageAxes().isEmpty();
  }

  /** An axis for each column if samples have images along any; or else none. */
  public List<Axis> imageAxes() {
    return List.of();
  }

  /** The values that a column is reported in. */
  public Axis range(int column) {
    return imageAxes().isEmpty() ? Axis.FREE : imageAxes().get(column);
  }

  /** What to sum, so that the density is within the tolerance. */
  public abstract SumSpec spec(DensityKernel kernel, double tolerance);

  /** log K(0), which turns a mean of profiles into a density in the user's units. */
  public abstract double logPeak(DensityKernel kernel);

  /** Maps a point, and returns false if the density there is 0. The same in every JVM. */
  public abstract boolean toKernel(double[] user, double[] kernel);

  public abstract void toUser(double[] kernel, double[] user);

  /** Draws a point, in the user's coordinates, from the kernel about a sample. */
  public abstract void draw(
      DensityKernel kernel, double[] sample, KernelDraws draws, double[] user);

  /** How far along the user's column so many bandwidths reach, from the point. */
  public double reach(double[] user, int column, double count) {
    return count * bandwidths[column];
  }
}
