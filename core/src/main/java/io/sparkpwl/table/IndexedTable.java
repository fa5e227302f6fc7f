package io.sparkpwl.table;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table with arbitrary knots, found through {@link Buckets} over its interval.
 *
 * <p>A bucket that holds at most one knot takes one branch-free comparison. A crowded bucket takes
 * a binary search over its own knots. So memory is O(N), and a lookup is O(log N) at worst.
 *
 * <p>A lookup has no case for a gap or a step. A value of NaN makes the slopes beside it NaN, and
 * of knots that repeat it finds the last.
 */
@SuppressWarnings("serial") // Serialized through Table.writeReplace.
final class IndexedTable extends Table {
  // A segment's numbers lie together, so that a lookup touches one or two cache lines.
  private static final int KNOT = 0;
  private static final int VALUE = 1;
  private static final int SLOPE = 2;
  private static final int STRIDE = 3;

  /** Ends with a flat segment at hi, which makes the last knot exact, and a knot at infinity. */
  private final double[] pieces;

  // The cut's fields, which a lookup reads without following a reference.
  private final double bucketsPerUnit;
  private final long smallest;
  private final int shift;
  private final int bucketOfZero;

  private final List<Gap> gaps;
  private final boolean repeatsKnots;

  /** Per bucket, the offset of the first piece that it meets; complemented if it is crowded. */
  private final int[] firstPiece;

  /**
   * For positive knots in buckets by bits, if none is crowded: per bucket, what to add to an
   * argument's bits so that their upper part is its segment. The carry does the comparison.
   */
  private final long @Nullable [] carries;

  IndexedTable(double[] knots, double[] values, Terms terms) {
    super(knots[0], knots[knots.length - 1], values, terms);
    pieces = new double[knots.length * STRIDE + 1];
    boolean repeats = false;
    for (int i = 0; i < knots.length; i++) {
      pieces[i * STRIDE + KNOT] = knots[i];
      pieces[i * STRIDE + VALUE] = values[i];
      if (i < segments()) {
        double width = knots[i + 1] - knots[i];
        double slope = width == 0 ? 0 : (values[i + 1] - values[i]) / width;
        if (!(width >= 0) || Double.isInfinite(slope)) {
          throw new IllegalArgumentException(
              "Knots must increase, with a finite slope between them, but %s follows %s."
                  .formatted(knots[i + 1], knots[i]));
        }
        pieces[i * STRIDE + SLOPE] = slope;
        repeats |= width == 0;
      }
    }
    pieces[knots.length * STRIDE + KNOT] = Double.POSITIVE_INFINITY;
    repeatsKnots = repeats;
    gaps = findGaps(knots);

    Buckets.Cut cut = Buckets.cut(knots);
    bucketsPerUnit = cut.perUnit();
    smallest = cut.smallest();
    shift = cut.shift();
    bucketOfZero = -Buckets.byBits(lo, smallest, shift);
    firstPiece = index(knots);
    carries = bucketsPerUnit == 0 && lo > 0 ? carries() : null;
  }

  private long @Nullable [] carries() {
    long[] all = new long[firstPiece.length - 1];
    for (int bucket = 0; bucket < all.length; bucket++) {
      int piece = firstPiece[bucket];
      if (piece < 0) {
        return null;
      }
      long start = (long) bucket << shift;
      long nextKnot = Double.doubleToRawLongBits(pieces[piece + STRIDE + KNOT]) - smallest;
      long toCarry = Math.min(nextKnot - start, 1L << shift);
      all[bucket] = ((piece / STRIDE + 1L) << shift) - toCarry - start;
    }
    return all;
  }

  private List<Gap> findGaps(double[] knots) {
    List<Gap> found = new ArrayList<>();
    for (int i = 0; i < knots.length; i++) {
      double last = i == segments() ? hi : Math.nextDown(knots[i + 1]);
      if (last >= knots[i]
          && Double.isNaN(pieces[i * STRIDE + VALUE] * 0 + pieces[i * STRIDE + SLOPE])) {
        boolean goesOn =
            !found.isEmpty() && found.get(found.size() - 1).hi() == Math.nextDown(knots[i]);
        found.add(new Gap(goesOn ? found.remove(found.size() - 1).lo() : knots[i], last + 0.0));
      }
    }
    if (found.equals(List.of(new Gap(lo, hi + 0.0)))) {
      throw new IllegalArgumentException("A table needs a value somewhere, but is all one gap.");
    }
    return List.copyOf(found);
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
    if (bucketsPerUnit > 0) {
      return Buckets.byWidth(x, lo, bucketsPerUnit);
    }
    return lo > 0
        ? (int) ((Double.doubleToRawLongBits(x) - smallest) >> shift)
        : bucketOfZero + Buckets.byBits(x, smallest, shift);
  }

  @Override
  public double lookup(double x) {
    if (carries == null) {
      return lookupByComparing(x);
    }
    long above = Double.doubleToRawLongBits(x) - smallest;
    if (above < 0 || above > Double.doubleToRawLongBits(hi) - smallest) {
      return Double.NaN;
    }
    return along(STRIDE * (int) ((carries[(int) (above >> shift)] + above) >>> shift), x);
  }

  private double lookupByComparing(double x) {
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
    return along(piece, x);
  }

  private double along(int piece, double x) {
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
  public List<Gap> gaps() {
    return gaps;
  }

  @Override
  boolean repeatsKnots() {
    return repeatsKnots;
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
