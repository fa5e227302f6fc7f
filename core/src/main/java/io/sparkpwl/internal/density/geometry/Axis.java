package io.sparkpwl.internal.density.geometry;

import java.io.Serializable;
import java.util.stream.DoubleStream;

/**
 * The range of one column. Samples have mirror images in its finite ends, or if it is periodic,
 * images at every period. A periodic axis runs from 0.
 */
public record Axis(double lower, double upper, boolean periodic) implements Serializable {
  public static final Axis FREE =
      new Axis(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);

  public boolean hasImages() {
    return Double.isFinite(lower) || Double.isFinite(upper);
  }

  /** Whether it has a width, and its images are within the range of a double. */
  public boolean isSound() {
    boolean modest =
        DoubleStream.of(lower, upper)
            .allMatch(end -> Double.isInfinite(end) || Math.abs(end) <= Geometry.MAX_BANDWIDTH);
    return modest && lower < upper && (!periodic || (lower == 0 && Geometry.isBandwidth(upper)));
  }

  public double width() {
    return upper - lower;
  }

  /** Whether a finite value is beyond a bound. */
  public boolean excludes(double x) {
    return !periodic && (x < lower || x > upper);
  }

  /** The value's place within the period, if there is one. */
  public double wrap(double x) {
    return periodic ? modulo(x, upper) : x;
  }

  /** The shortest way from {@code centre} to {@code x}, both of them wrapped. */
  public double deviation(double x, double centre) {
    double step = x - centre;
    return periodic ? step - upper * Math.rint(step / upper) : step;
  }

  /** Exact, as {@code %} is, and many times faster. */
  private static double modulo(double x, double period) {
    double turns = Math.floor(x / period);
    double rest = Math.abs(turns) < 0x1p52 ? Math.fma(-turns, period, x) : x % period;
    rest = rest < 0 ? rest + period : rest;
    return rest >= period ? rest - period : rest;
  }

  /**
   * How far beyond one end the j-th image of {@code x} lies, for j from 1; infinite if there is no
   * such image. It never shrinks as j grows.
   */
  public double gap(double x, boolean above, int j) {
    boolean mirrored = isMirrored(j);
    double inside = mirrored == above ? upper - x : x - lower;
    return j == 1 ? inside : (j - 1) * width() + inside;
  }

  public boolean isMirrored(int j) {
    return !periodic && j % 2 == 1;
  }

  /** The point within the range of which any finite {@code x} is an image. */
  double fold(double x) {
    if (!excludes(x)) {
      return wrap(x);
    }
    if (Double.isInfinite(width())) {
      return x < lower ? lower + (lower - x) : upper - (x - upper);
    }
    double along = modulo(x - lower, 2 * width());
    return Math.min(upper, lower + Math.min(along, 2 * width() - along));
  }
}
