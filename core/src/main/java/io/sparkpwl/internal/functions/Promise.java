package io.sparkpwl.internal.functions;

/**
 * An error within max(tolerance, rtol × |f|), and also within {@code relativeCap} × |f| for values
 * down to 1e-300.
 *
 * @param relativeCap infinite if there is none
 */
public record Promise(double tolerance, double rtol, double relativeCap) {
  /** The smallest value whose relative error is promised. */
  static final double SMALLEST = 1e-300;

  /** The cap of every function that has one. */
  public static double relativeCapAt(double tolerance) {
    return Math.min(1000 * tolerance, 0.01);
  }

  double at(double value) {
    double size = Math.abs(value);
    return Math.min(Math.max(tolerance, rtol * size), relativeCap * Math.max(SMALLEST, size));
  }
}
