package io.sparkpwl.internal.density;

import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The box, in the user's coordinates, that a picture of a density should cover: its samples and
 * their kernels, within any bounds; or a whole period. Those of its parts merge in any order.
 */
public final class Extent implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Of a kernel with no edge, in bandwidths. */
  private static final double MARGIN = 3;

  private final Geometry geometry;

  /** For each column; and then for longitudes from 0 to 360, which suit the Pacific. */
  private final double[] lo;

  private final double[] hi;

  public Extent(Density density) {
    geometry = density.fit().geometry();
    int d = geometry.dimensions();
    lo = new double[d + 1];
    hi = new double[d + 1];
    Arrays.fill(lo, Double.POSITIVE_INFINITY);
    Arrays.fill(hi, Double.NEGATIVE_INFINITY);
    double margin = density.fit().spec().kernel().isCompact() ? 1 : MARGIN;
    double[] sample = new double[density.fit().spec().dimensions()];
    double[] point = new double[d];
    for (int i = 0; i < density.samples().size(); i++) {
      System.arraycopy(
          density.samples().coordinates(), i * sample.length, sample, 0, sample.length);
      geometry.toUser(sample, point);
      for (int k = 0; k < d; k++) {
        cover(k, point[k], geometry.reach(point, k, margin));
      }
      cover(d, point[0] < 0 ? point[0] + 360 : point[0], geometry.reach(point, 0, margin));
    }
  }

  private void cover(int slot, double x, double reach) {
    lo[slot] = Math.min(lo[slot], Math.max(-Double.MAX_VALUE, x - reach));
    hi[slot] = Math.max(hi[slot], Math.min(Double.MAX_VALUE, x + reach));
  }

  public Extent merge(Extent that) {
    Arrays.setAll(lo, slot -> Math.min(lo[slot], that.lo[slot]));
    Arrays.setAll(hi, slot -> Math.max(hi[slot], that.hi[slot]));
    return this;
  }

  /** Throws unless a grid can have {@code n} points along each of so many columns. */
  public static void requireGrid(long n, int dimensions, int mostPoints) {
    if (dimensions > 2) {
      throw new IllegalArgumentException(
          "A grid needs one or two dimensions, but there are %d. Fit fewer columns, or score points of your own."
              .formatted(dimensions));
    }
    long most = (long) Math.pow(mostPoints, 1.0 / dimensions);
    if (n < 2 || n > most) {
      throw new IllegalArgumentException(
          "A grid needs from 2 to %d points for each column, but was given %d.".formatted(most, n));
    }
  }

  /** Evenly spaced points, {@code n} along each column, with the last column changing fastest. */
  public Stream<double[]> grid(int n) {
    Axis[] spans =
        IntStream.range(0, geometry.dimensions()).mapToObj(this::span).toArray(Axis[]::new);
    return LongStream.range(0, (long) Math.pow(n, spans.length))
        .mapToObj(
            number -> {
              double[] point = new double[spans.length];
              for (int k = spans.length - 1; k >= 0; k--, number /= n) {
                double share = (double) (number % n) / (n - 1);
                double x = spans[k].lower() * (1 - share) + spans[k].upper() * share;
                point[k] = Math.min(spans[k].upper(), Math.max(spans[k].lower(), x));
              }
              return point;
            });
  }

  private Axis span(int column) {
    Axis range = geometry.range(column);
    if (geometry instanceof SphereGeometry && column == 0) {
      int slot = hi[2] - lo[2] < hi[0] - lo[0] - 1 && hi[2] <= 360 ? 2 : 0;
      return hi[slot] - lo[slot] < 360 ? new Axis(lo[slot], hi[slot], false) : range;
    }
    return range.periodic()
        ? range
        : new Axis(Math.max(range.lower(), lo[column]), Math.min(range.upper(), hi[column]), false);
  }
}
