package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;

/**
 * Lists the images of a query that can matter. The sum over all images of the samples, at a query,
 * is the sum over all images of the query, of the samples themselves. It is reused.
 */
public final class Images {
  /** The share of the tolerance for the images that are not listed. */
  private static final double UNLISTED_SHARE = 0.02;

  private static final int MOST_IMAGES = 100_000;

  /**
   * Takes an image, which is reused. On a line it is mirrored or not, and above the range or not.
   */
  public interface Sink {
    void accept(double[] image, boolean mirrored, boolean above);
  }

  private final Axis[] axes;
  private final double[] units;
  private final DensityKernel kernel;
  private final double tolerance;

  /** How far the log profile must fall before all the images beyond cannot matter. */
  private final double margin;

  private final double[] image;
  private int listed;

  public Images(Geometry geometry, DensityKernel kernel, double tolerance) {
    this.kernel = kernel;
    this.tolerance = tolerance;
    axes = geometry.imageAxes().toArray(Axis[]::new);
    units = geometry.bandwidths;
    image = new double[axes.length];
    // About this many units of a shell hold nearly all that lies beyond it.
    double shell = kernel == DensityKernel.GAUSSIAN ? 16 : 64;
    double logCrowding = 0;
    for (int k = 0; k < axes.length; k++) {
      logCrowding += axes[k].hasImages() ? Math.log(3 + shell * units[k] / axes[k].width()) : 0;
    }
    margin = logCrowding - Math.log(UNLISTED_SHARE * tolerance);
  }

  /**
   * Gives the images, but for the query itself, and returns their number.
   *
   * @param logMean the logarithm of the mean profile at the query itself, or of any lower bound
   */
  public int forEach(double[] query, double logMean, Sink sink) {
    listed = 0;
    double size = kernel.isCompact() ? 1 + 1e-9 : kernel.sizeAt(Math.min(0, logMean) - margin);
    System.arraycopy(query, 0, image, 0, image.length);
    alongFrom(0, query, size, size, sink);
    return listed;
  }

  /** Lists the images whose first axis that differs from the query's is this one or a later one. */
  private void alongFrom(int first, double[] query, double size, double sizeLeft, Sink sink) {
    for (int k = first; k < axes.length; k++) {
      for (int side = 0; side < 2; side++) {
        along(k, side == 1, query, size, sizeLeft, sink);
      }
    }
  }

  private void along(
      int k, boolean above, double[] query, double size, double sizeLeft, Sink sink) {
    Axis axis = axes[k];
    for (int j = 1; ; j++) {
      double gap = axis.gap(query[k], above, j);
      double square = (gap / units[k]) * (gap / units[k]);
      if (!(square < sizeLeft) || (j > 1 && square > outshoneBeyond(k, size))) {
        return;
      }
      image[k] = above ? axis.upper() + gap : axis.lower() - gap;
      if (Double.isFinite(image[k])) {
        count();
        sink.accept(image, axis.isMirrored(j), above);
        alongFrom(k + 1, query, size, sizeLeft - square, sink);
      }
      image[k] = query[k];
    }
  }

  /**
   * Every sample has an image within one width of the query. This is the squared gap beyond which
   * that one outshines the others, however far off the query lies along another axis.
   */
  private double outshoneBeyond(int k, double size) {
    double width = axes[k].width() / units[k];
    if (kernel.isCompact()) {
      return size;
    }
    if (kernel == DensityKernel.GAUSSIAN) {
      return width * width + 2 * margin;
    }
    // Beyond this depth the allowed error in the logarithm covers all the images.
    double depth = Math.min(Math.sqrt(size), 60 / tolerance);
    return width * width + margin * (margin + 2 * Math.hypot(depth, width));
  }

  private void count() {
    if (++listed > MOST_IMAGES) {
      throw new IllegalArgumentException(
          ("A row needs over %d mirror or periodic images. Use a narrower bandwidth, a looser"
                  + " tolerance, or bounds and periods on fewer columns.")
              .formatted(MOST_IMAGES));
    }
  }
}
