package io.sparkpwl.table;

/**
 * Cuts an interval into buckets, of which an argument's is found in constant time. They are of
 * equal width, or for knots that span many decades, equal in the bits of a double: its exponent,
 * and then the leading bits of its mantissa.
 */
final class Buckets {
  private static final int MAX_PER_SEGMENT = 8;

  /** So many cost little memory, and keep a small table's knots apart. */
  private static final int ALWAYS_AFFORDABLE = 256;

  /** Arguments are taken to be spread evenly this many times as often as they follow the knots. */
  private static final int EVEN_SPREAD = 4;

  private Buckets() {}

  /** The bucket of x, among those of equal width. */
  static int byWidth(double x, double lo, double perUnit) {
    return (int) ((x - lo) * perUnit);
  }

  /** The signed number of steps of 2^shift doubles from {@code smallest}, a magnitude's bits. */
  static int byBits(double x, long smallest, int shift) {
    long bits = Double.doubleToRawLongBits(x);
    long above = (bits & Long.MAX_VALUE) - smallest;
    int steps = (int) ((above & ~(above >> 63)) >> shift);
    int sign = (int) (bits >> 63);
    return (steps ^ sign) - sign;
  }

  /** One way to cut an interval. It is by bits if {@code perUnit} is 0. */
  record Cut(double lo, double perUnit, long smallest, int shift) {
    int of(double x) {
      return perUnit > 0
          ? byWidth(x, lo, perUnit)
          : byBits(x, smallest, shift) - byBits(lo, smallest, shift);
    }
  }

  /** The cut that leaves less to search among these knots. */
  static Cut cut(double[] knots) {
    int most = Math.max(ALWAYS_AFFORDABLE, MAX_PER_SEGMENT * (knots.length - 1));
    Cut even = byWidth(knots, most);
    double evenCost = searchCost(knots, even);
    if (evenCost == 0) {
      return even;
    }
    Cut wide = byBits(knots, most);
    return searchCost(knots, wide) < evenCost ? wide : even;
  }

  private static Cut byWidth(double[] knots, int most) {
    double span = knots[knots.length - 1] - knots[0];
    double narrowest = span;
    for (int i = 1; i < knots.length; i++) {
      narrowest = Math.min(narrowest, knots[i] - knots[i - 1]);
    }
    double buckets = Math.min(span / narrowest + 1, most);
    return new Cut(knots[0], Math.min(buckets / span, Double.MAX_VALUE), 0, 0);
  }

  private static Cut byBits(double[] knots, int most) {
    long smallest = Long.MAX_VALUE;
    long closest = Long.MAX_VALUE;
    for (int i = 0; i < knots.length; i++) {
      // The knots of a step at 0 would stretch the buckets over a thousand empty octaves.
      if (Math.abs(knots[i]) >= Double.MIN_NORMAL) {
        smallest = Math.min(smallest, magnitude(knots[i]));
      }
      if (i > 0) {
        closest = Math.min(closest, Math.abs(magnitude(knots[i]) - magnitude(knots[i - 1])));
      }
    }
    double lo = knots[0];
    double hi = knots[knots.length - 1];
    smallest = lo > 0 ? magnitude(lo) : smallest;
    long below = lo < 0 ? Math.max(0, magnitude(lo) - smallest) : 0;
    long above = hi > 0 ? Math.max(0, magnitude(hi) - smallest) : 0;
    int shift = Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, closest));
    while (Math.max(below, above) >> shift > most || (below >> shift) + (above >> shift) > most) {
      shift++;
    }
    return new Cut(lo, 0, smallest, shift);
  }

  private static long magnitude(double x) {
    return Double.doubleToRawLongBits(Math.abs(x));
  }

  /** About the mean number of steps that a search takes in crowded buckets. */
  private static double searchCost(double[] knots, Cut cut) {
    int last = knots.length - 1;
    double span = knots[last] - knots[0];
    double cost = 0;
    for (int from = 1, to = 1; from <= last; from = to) {
      int bucket = cut.of(knots[from]);
      while (to <= last && cut.of(knots[to]) == bucket) {
        to++;
      }
      if (to - from > 1) {
        double share =
            (double) (to - from) / last + EVEN_SPREAD * ((knots[to - 1] - knots[from]) / span);
        cost += share * (1 + Math.log(to - from));
      }
    }
    return cost;
  }
}
