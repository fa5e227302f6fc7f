package io.sparkpwl.internal.density.grid;

import java.util.Arrays;

/** A box that may span several {@link Pages}, as one array. It is reused. */
final class Patch {
  /** The last axis runs fastest. The array may be longer than the box. */
  double[] values = new double[0];

  final int[] strides;

  // The box's first corner, counted from that of the home page, and its extent.
  private final double[] home;
  private final int[] from;
  private final int[] extent;

  // The page in hand, and its first corner, counted likewise.
  private final double[] page;
  private final int[] corner;

  Patch(int dimensions) {
    strides = new int[dimensions];
    home = new double[dimensions];
    from = new int[dimensions];
    extent = new int[dimensions];
    page = new double[dimensions];
    corner = new int[dimensions];
  }

  /** Becomes a box of zeros from {@code first} up to {@code end}, about the given page. */
  void moveTo(double[] pages, int number, int[] first, int[] end) {
    int volume = 1;
    for (int k = strides.length - 1; k >= 0; k--) {
      home[k] = pages[number * strides.length + k];
      from[k] = first[k];
      extent[k] = end[k] - first[k];
      strides[k] = volume;
      volume *= extent[k];
    }
    if (values.length < volume) {
      values = new double[volume];
    } else {
      Arrays.fill(values, 0, volume, 0);
    }
  }

  void read(Pages pages) {
    visitPages(pages, false, 0);
  }

  /** What lies on none of the pages is dropped. */
  void addTo(Pages pages) {
    visitPages(pages, true, 0);
  }

  private void visitPages(Pages pages, boolean write, int axis) {
    if (axis == strides.length) {
      int number = pages.index.find(page, 0);
      double[] cube = number < 0 ? null : write ? pages.toWrite(number) : pages.toRead(number);
      if (cube != null) {
        visitRows(cube, pages.side, write, 0, 0, 0);
      }
      return;
    }
    int end = from[axis] + extent[axis];
    for (int step = Math.floorDiv(from[axis], pages.side); step * pages.side < end; step++) {
      page[axis] = home[axis] + step;
      corner[axis] = step * pages.side;
      visitPages(pages, write, axis + 1);
    }
  }

  private void visitRows(double[] cube, int side, boolean write, int axis, int inCube, int inBox) {
    int first = Math.max(from[axis], corner[axis]);
    int count = Math.min(from[axis] + extent[axis], corner[axis] + side) - first;
    int cubeAt = inCube * side + first - corner[axis];
    int boxAt = inBox + (first - from[axis]) * strides[axis];
    if (axis < strides.length - 1) {
      for (int i = 0; i < count; i++) {
        visitRows(cube, side, write, axis + 1, cubeAt + i, boxAt + i * strides[axis]);
      }
    } else if (write) {
      for (int i = 0; i < count; i++) {
        cube[cubeAt + i] += values[boxAt + i];
      }
    } else {
      System.arraycopy(cube, cubeAt, values, boxAt, count);
    }
  }
}
