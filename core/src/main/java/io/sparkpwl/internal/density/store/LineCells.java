package io.sparkpwl.internal.density.store;

import io.sparkpwl.internal.density.line.GaussRule;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows on a line, for a smooth kernel whose bandwidth may not be known yet. The line is cut into
 * cells of a power of two, and a cell with more than two rows keeps their {@link GaussRule}.
 *
 * <p>Such cells nest, and a rule keeps the moments that make it. So cells are widened and merged
 * with no further loss. With no bandwidth, they are the narrowest that keep to a number of points.
 * More rows never need narrower ones, so the result does not depend on how the rows were divided.
 */
public final class LineCells implements RowStore, Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** The level at which only equal rows share a cell. */
  static final int FINEST = Double.MIN_EXPONENT - 52;

  private static final int NO_SHARED_CELL = Double.MAX_EXPONENT + 2;
  private static final int LEAST_BATCH = 1 << 16;

  private final int mostPoints;

  /** Rows of a greater magnitude are kept, since a rule's points would be rounded too far. */
  private final double mostMoved;

  private int level;
  private double moved;

  /** In order, and distinct. */
  private Samples settled = new Samples(new double[0], new double[0]);

  private double[] places = new double[0];
  private double[] weights = new double[0];
  private int waiting;

  private LineCells(int mostPoints, int level, double mostMoved) {
    this.mostPoints = mostPoints;
    this.level = level;
    this.mostMoved = mostMoved;
  }

  /** Cells that widen as they must. */
  public static LineCells within(int mostPoints) {
    return new LineCells(mostPoints, FINEST, Double.POSITIVE_INFINITY);
  }

  /**
   * Cells as wide as the sums allow. For a cell of radius r and a query u away, both in units, a
   * rule's error in the logarithm is under (ur)⁴ / 96, and under (ur)² / 9.
   */
  public static LineCells suiting(SumSpec spec) {
    double tolerance = spec.tolerance();
    double radius = Math.min(Math.pow(tolerance / 300, 0.25), 1.5 * Math.sqrt(tolerance));
    double unit = spec.units()[0];
    return new LineCells(
        Integer.MAX_VALUE, Math.getExponent(2 * radius * unit), tolerance * unit * 0x1p44);
  }

  /** Whether these cells would have lost as much themselves. */
  public boolean allows(Kept other) {
    return other.moved() == 0 || (other.level() <= level && other.moved() <= mostMoved);
  }

  @Override
  public void add(double[] point, double weight) {
    add(point[0], weight);
  }

  public void add(double x, double weight) {
    if (waiting == places.length) {
      places = Arrays.copyOf(places, 2 * waiting + 8);
      weights = Arrays.copyOf(weights, places.length);
    }
    places[waiting] = x + 0.0;
    weights[waiting++] = weight;
    if (waiting >= Math.max(LEAST_BATCH, settled.size())) {
      settle();
    }
  }

  @Override
  public void add(Kept other) {
    level = Math.max(level, other.level());
    moved = Math.max(moved, other.moved());
    Samples samples = other.samples();
    if (samples.size() >= settled.size() / 4 && isInOrder(samples.coordinates())) {
      mergeIn(samples);
    } else {
      for (int i = 0; i < samples.size(); i++) {
        add(samples.coordinates()[i], samples.weights()[i]);
      }
    }
  }

  private static boolean isInOrder(double[] x) {
    return IntStream.range(1, x.length).allMatch(i -> x[i - 1] <= x[i]);
  }

  @Override
  public int size() {
    return settled.size();
  }

  /** The rows that are yet to be merged. */
  public int waiting() {
    return waiting;
  }

  @Override
  public Kept kept() {
    if (waiting > 0) {
      settle();
    }
    return new Kept(settled, level, moved);
  }

  private void settle() {
    Samples batch = new Samples(Arrays.copyOf(places, waiting), Arrays.copyOf(weights, waiting));
    waiting = 0;
    LineOrder.sort(batch);
    mergeIn(batch);
  }

  private void mergeIn(Samples more) {
    double[] x = new double[settled.size() + more.size()];
    double[] w = new double[x.length];
    int count = 0;
    for (int i = 0, j = 0; i + j < x.length; ) {
      boolean own =
          j == more.size()
              || (i < settled.size() && settled.coordinates()[i] <= more.coordinates()[j]);
      double place = own ? settled.coordinates()[i] : more.coordinates()[j];
      count += count > 0 && x[count - 1] == place ? 0 : 1;
      x[count - 1] = place + 0.0;
      w[count - 1] += own ? settled.weights()[i++] : more.weights()[j++];
    }
    if (count > mostPoints) {
      level = Math.max(level, leastLevel(x, count));
    }
    count = condense(x, w, count);
    settled = new Samples(Arrays.copyOf(x, count), Arrays.copyOf(w, count));
  }

  /** The least level at which two distinct numbers share a cell. Cells are cut off towards 0. */
  private static int sharedLevel(double a, double b) {
    long differing = Double.doubleToRawLongBits(a) ^ Double.doubleToRawLongBits(b);
    int exponent =
        Math.max(Double.MIN_EXPONENT, Math.max(Math.getExponent(a), Math.getExponent(b)));
    return differing < 0
        ? NO_SHARED_CELL
        : exponent + Math.min(1, 12 - Long.numberOfLeadingZeros(differing));
  }

  /** A cell has a point too many for each one that shares it with the last but one. */
  private int leastLevel(double[] x, int count) {
    int[] saved = new int[NO_SHARED_CELL - FINEST + 1];
    for (int i = 2; i < count; i++) {
      saved[sharedLevel(x[i - 2], x[i]) - FINEST]++;
    }
    int least = 0;
    while (count > mostPoints) {
      count -= saved[++least];
    }
    return FINEST + least;
  }

  /** In place; returns the number of points left. */
  private int condense(double[] x, double[] w, int count) {
    int kept = 0;
    double[] fractions = new double[0];
    double[] shares = fractions;
    for (int from = 0, to = 1; from < count; from = to++) {
      while (to < count && sharedLevel(x[from], x[to]) <= level) {
        to++;
      }
      double magnitude = Math.max(-x[from], x[to - 1]);
      if (to - from <= 2 || magnitude > mostMoved) {
        for (int i = from; i < to; i++, kept++) {
          x[kept] = x[i];
          w[kept] = w[i];
        }
        continue;
      }
      if (to - from > shares.length) {
        fractions = new double[2 * (to - from)];
        shares = new double[fractions.length];
      }
      moved = Math.max(moved, magnitude);
      kept = replaceByRule(x, w, from, to, kept, fractions, shares);
    }
    return kept;
  }

  private static int replaceByRule(
      double[] x, double[] w, int from, int to, int kept, double[] fractions, double[] shares) {
    double lo = x[from];
    double hi = x[to - 1];
    double total = 0;
    for (int i = from; i < to; i++) {
      total += w[i];
    }
    for (int i = from; i < to; i++) {
      fractions[i - from] = (x[i] - lo) / (hi - lo);
      shares[i - from] = w[i] / total;
    }
    GaussRule rule = GaussRule.of(fractions, shares, to - from);
    double outer = Math.max(lo, Math.min(hi, lo + rule.outer() * (hi - lo)));
    double inner = Math.max(lo, Math.min(hi, lo + rule.inner() * (hi - lo)));
    double outerWeight = total * rule.outerShare();
    if (outer == inner || !(outerWeight > 0 && outerWeight < total)) {
      x[kept] = inner;
      w[kept] = total;
      return kept + 1;
    }
    int outerAt = outer < inner ? 0 : 1;
    x[kept + outerAt] = outer;
    w[kept + outerAt] = outerWeight;
    x[kept + 1 - outerAt] = inner;
    w[kept + 1 - outerAt] = total - outerWeight;
    return kept + 2;
  }
}
