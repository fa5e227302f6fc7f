package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.density.samples.PointIndex;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A cube of numbers for each of some pages, the last axis running fastest. Zeros take no room. */
final class Pages implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final PointIndex index;
  final int side;
  private final int volume;
  private final double[] @Nullable [] cubes;

  Pages(PointIndex index, int side, int volume) {
    this.index = index;
    this.side = side;
    this.volume = volume;
    cubes = new double[index.size()][];
  }

  /** Null if it is all zeros. */
  double @Nullable [] toRead(int page) {
    return cubes[page];
  }

  double[] toWrite(int page) {
    if (cubes[page] == null) {
      cubes[page] = new double[volume];
    }
    return cubes[page];
  }

  /** Adds other numbers for the same pages. */
  void add(Pages that) {
    for (int page = 0; page < cubes.length; page++) {
      double[] theirs = that.toRead(page);
      if (theirs != null) {
        double[] ours = toWrite(page);
        for (int i = 0; i < volume; i++) {
          ours[i] += theirs[i];
        }
      }
    }
  }
}
