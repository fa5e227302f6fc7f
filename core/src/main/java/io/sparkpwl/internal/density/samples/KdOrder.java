package io.sparkpwl.internal.density.samples;

import java.util.SplittableRandom;

/**
 * Orders points so that each run of {@code leafSize} is a leaf of a k-d tree. The tree's shape
 * follows from the number of points alone, so the order is all that has to be kept or shipped.
 */
public final class KdOrder {
  private static final int POINTS_FOR_EXTENT = 64;
  private static final int LEAST_RUN = 4;
  private static final int LONGEST_RUN = 128;

  private final double[] coordinates;
  private final double[] payload;
  private final double[] units;
  private final int dimensions;
  private final int leafSize;
  private final SplittableRandom pivots = new SplittableRandom(0);
  private final int[] misplacedLeft = new int[LONGEST_RUN];
  private final int[] misplacedRight = new int[LONGEST_RUN];

  private KdOrder(double[] coordinates, double[] payload, double[] units, int leafSize) {
    this.coordinates = coordinates;
    this.payload = payload;
    this.units = units;
    this.dimensions = units.length;
    this.leafSize = leafSize;
  }

  /** Sorts in place; {@code payload} has one number for each point, which moves with it. */
  public static void sort(double[] coordinates, double[] payload, double[] units, int leafSize) {
    if (payload.length > leafSize) {
      new KdOrder(coordinates, payload, units, leafSize).sort(0, payload.length);
    }
  }

  /** Where the node over these points splits; {@code from} is the start of a leaf. */
  static int split(int from, int to, int leafSize) {
    int leaves = (to - from + leafSize - 1) / leafSize;
    return from + leaves / 2 * leafSize;
  }

  private void sort(int from, int to) {
    if (to - from > leafSize) {
      int split = split(from, to, leafSize);
      select(from, to - 1, split, dimensions == 1 ? 0 : widestColumn(from, to));
      sort(from, split);
      sort(split, to);
    }
  }

  private int widestColumn(int from, int to) {
    int stride = Math.max(1, (to - from) / POINTS_FOR_EXTENT);
    int widest = 0;
    double widestExtent = 0;
    for (int k = 0; k < dimensions; k++) {
      double lo = Double.POSITIVE_INFINITY;
      double hi = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i += stride) {
        double x = coordinates[i * dimensions + k];
        lo = x < lo ? x : lo;
        hi = x > hi ? x : hi;
      }
      if ((hi - lo) / units[k] > widestExtent) {
        widestExtent = (hi - lo) / units[k];
        widest = k;
      }
    }
    return widest;
  }

  /** Floyd and Rivest's selection: a long range takes its pivot from a sample near the rank. */
  private void select(int first, int last, int rank, int column) {
    while (first < last) {
      int count = last - first + 1;
      if (count > 100) {
        selectInSample(first, last, rank, column);
      } else {
        swap(rank, first + pivots.nextInt(count));
      }
      double pivot = coordinates[rank * dimensions + column];
      int left = first;
      int right = last;
      while (right - left >= 2 * LEAST_RUN) {
        int run = Math.min(LONGEST_RUN, (right - left + 1) / 2);
        int onLeft = findMisplaced(left, 1, run, column, pivot, misplacedLeft);
        int onRight = findMisplaced(right, -1, run, column, pivot, misplacedRight);
        int pairs = Math.min(onLeft, onRight);
        for (int i = 0; i < pairs; i++) {
          swap(misplacedLeft[i], misplacedRight[i]);
        }
        left = pairs < onLeft ? misplacedLeft[pairs] : left + run;
        right = pairs < onRight ? misplacedRight[pairs] : right - run;
      }
      while (left <= right) {
        while (coordinates[left * dimensions + column] < pivot) {
          left++;
        }
        while (coordinates[right * dimensions + column] > pivot) {
          right--;
        }
        if (left <= right) {
          swap(left++, right--);
        }
      }
      if (rank <= right) {
        last = right;
      } else if (rank >= left) {
        first = left;
      } else {
        return;
      }
    }
  }

  /**
   * Lists the points of a run that are not strictly on the pivot's side from which the run starts.
   * It has no branch, since half of those would be mispredicted.
   */
  private int findMisplaced(int start, int step, int run, int column, double pivot, int[] found) {
    int count = 0;
    for (int i = 0, point = start; i < run; i++, point += step) {
      double x = coordinates[point * dimensions + column];
      found[count] = point;
      count += (int) (~Double.doubleToRawLongBits(step > 0 ? x - pivot : pivot - x) >>> 63);
    }
    return count;
  }

  private void selectInSample(int first, int last, int rank, int column) {
    int count = last - first + 1;
    int sample = (int) (2 * Math.sqrt(count));
    double share = (rank - first) / (double) count;
    // Aim a little towards the middle, so that the rank falls in the smaller part.
    int below = (int) (share * sample + Math.signum(0.5 - share) * Math.sqrt(sample) / 2);
    int from = Math.max(first, rank - below);
    int to = Math.min(last, from + sample);
    for (int i = from; i <= to; i++) {
      swap(i, first + pivots.nextInt(count));
    }
    int pivot = Math.min(to, from + below);
    select(from, to, pivot, column);
    swap(rank, pivot);
  }

  private void swap(int a, int b) {
    swap(coordinates, payload, dimensions, a, b);
  }

  /** Exchanges two points, and their numbers. */
  public static void swap(double[] coordinates, double[] payload, int dimensions, int a, int b) {
    for (int k = 0; k < dimensions; k++) {
      double coordinate = coordinates[a * dimensions + k];
      coordinates[a * dimensions + k] = coordinates[b * dimensions + k];
      coordinates[b * dimensions + k] = coordinate;
    }
    double number = payload[a];
    payload[a] = payload[b];
    payload[b] = number;
  }
}
