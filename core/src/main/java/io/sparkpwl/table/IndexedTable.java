package io.sparkpwl.table;

/**
 * A table with arbitrary knots, found through equal buckets over its interval.
 *
 * <p>A bucket that holds at most one knot takes one branch-free comparison. A crowded bucket takes
 * a binary search over its own knots. There are at most {@value #MAX_BUCKETS_PER_SEGMENT} buckets
 * per segment, so memory is O(N) and a lookup is O(log N) at worst.
 */
@SuppressWarnings("serial") // Serialized through Table.writeReplace.
final class IndexedTable extends Table {
  private static final int MAX_BUCKETS_PER_SEGMENT = 8;

  // A segment's numbers lie together, so that a lookup touches one or two cache lines.
  private static final int KNOT = 0;
  private static final int VALUE = 1;
  private static final int SLOPE = 2;
  private static final int STRIDE = 3;

  /** Ends with a flat segment at hi, which makes the last knot exact, and a knot at infinity. */
  private final double[] pieces;

  private final double bucketsPerUnit;

  /** Per bucket, the offset of the first piece that it meets; complemented if it is crowded. */
  private final int[] firstPiece;

  static IndexedTable create(double[] knots, double[] values, Terms terms) {
    if (knots.length != values.length || knots.length < 2) {
      throw new IllegalArgumentException(
          "A table needs at least two knots and one value for each, not %d knots and %d values."
              .formatted(knots.length, values.length));
    }
    return new IndexedTable(knots, values, terms);
  }

  private IndexedTable(double[] knots, double[] values, Terms terms) {
    super(knots[0], knots[knots.length - 1], values, terms);
    pieces = new double[knots.length * STRIDE + 1];
    double narrowest = hi - lo;
    for (int i = 0; i < knots.length; i++) {
      pieces[i * STRIDE + KNOT] = knots[i];
      pieces[i * STRIDE + VALUE] = values[i];
      if (i < segments()) {
        double width = knots[i + 1] - knots[i];
        double slope = (values[i + 1] - values[i]) / width;
        if (!(width > 0) || !Double.isFinite(slope)) {
          throw new IllegalArgumentException(
              "Knots must increase strictly, with a finite slope between them, but %s follows %s."
                  .formatted(knots[i + 1], knots[i]));
        }
        pieces[i * STRIDE + SLOPE] = slope;
        narrowest = Math.min(narrowest, width);
      }
    }
    pieces[knots.length * STRIDE + KNOT] = Double.POSITIVE_INFINITY;

    double buckets =
        Math.min((hi - lo) / narrowest + 1, MAX_BUCKETS_PER_SEGMENT * (double) segments());
    bucketsPerUnit = Math.min(buckets / (hi - lo), Double.MAX_VALUE);
    firstPiece = index(knots);
  }

  // Knots go through the same rounding as queries, so no query can land in the wrong bucket.
  private int[] index(double[] knots) {
    int[] index = new int[bucketOf(hi) + 2];
    int next = 1;
    for (int bucket = 0; bucket < index.length; bucket++) {
      int first = next - 1;
      while (next < knots.length && bucketOf(knots[next]) == bucket) {
        next++;
      }
      boolean crowded = next - first > 2;
      index[bucket] = crowded ? ~(first * STRIDE) : first * STRIDE;
    }
    return index;
  }

  private int bucketOf(double x) {
    return (int) ((x - lo) * bucketsPerUnit);
  }

  @Override
  public double lookup(double x) {
    if (!(x >= lo && x <= hi)) {
      return Double.NaN;
    }
    int bucket = bucketOf(x);
    int piece = firstPiece[bucket];
    if (piece < 0) {
      piece = search(x, ~piece, firstPiece[bucket + 1]);
    } else {
      piece += STRIDE & reaches(x, pieces[piece + STRIDE + KNOT]);
    }
    return pieces[piece + VALUE] + (x - pieces[piece + KNOT]) * pieces[piece + SLOPE];
  }

  private int search(double x, int first, int firstOfNextBucket) {
    int last = firstOfNextBucket < 0 ? ~firstOfNextBucket : firstOfNextBucket;
    int piece = first;
    for (int count = (last - first) / STRIDE + 1; count > 1; count -= count >>> 1) {
      int step = (count >>> 1) * STRIDE;
      piece += step & reaches(x, pieces[piece + step + KNOT]);
    }
    return piece;
  }

  /** All ones if x ≥ knot, else 0. A branch would be mispredicted; adding 0.0 removes -0.0. */
  private static int reaches(double x, double knot) {
    return ~(int) (Double.doubleToRawLongBits(x + 0.0 - knot) >> 63);
  }

  @Override
  public double[] knots() {
    return column(KNOT);
  }

  @Override
  public double[] values() {
    return column(VALUE);
  }

  private double[] column(int field) {
    double[] column = new double[segments() + 1];
    for (int i = 0; i < column.length; i++) {
      column[i] = pieces[i * STRIDE + field];
    }
    return column;
  }

  @Override
  Table with(Terms terms) {
    return new IndexedTable(knots(), values(), terms);
  }
}
