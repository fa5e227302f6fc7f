package io.sparkpwl.internal.density.geometry;

import java.io.Serializable;
import java.util.List;

/**
 * Where the rows lie: a geometry before it has bandwidths.
 *
 * @param imageAxes an axis for each column if any has bounds or a period; or else none
 */
public record Space(List<Axis> imageAxes, boolean geographic) implements Serializable {
  public static final Space PLAIN = new Space(List.of(), false);

  public Axis axis(int column) {
    return imageAxes.isEmpty() ? Axis.FREE : imageAxes.get(column);
  }

  public boolean hasPeriods() {
    return imageAxes.stream().anyMatch(Axis::periodic);
  }

  /** The first column of a finite point that lies outside the space, or -1. */
  public int columnOutside(double[] point) {
    if (geographic) {
      return SphereGeometry.invalidColumn(point);
    }
    for (int k = 0; k < imageAxes.size(); k++) {
      if (imageAxes.get(k).excludes(point[k])) {
        return k;
      }
    }
    return -1;
  }

  public int kernelDimensions(int columns) {
    return geographic ? 3 : columns;
  }

  public Geometry with(double[] bandwidths) {
    return geographic ? new SphereGeometry(bandwidths[0]) : new FlatGeometry(bandwidths, imageAxes);
  }
}
