package io.sparkpwl.table;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A piecewise-linear function on [{@link #lo}, {@link #hi}]: immutable plain data, equal by
 * content, and safe to share between threads.
 *
 * <p>A table from {@code io.sparkpwl.design.Designer} differs from its function f by at most
 * max({@link #tolerance}, {@link #rtol} × |f|), as measured by sampling. It may have steps, and
 * narrow {@link #gaps}, which count as outside its interval.
 */
public abstract sealed class Table implements DoubleUnaryOperator, Serializable
    permits UniformTable, IndexedTable, OctaveTable {
  /** The most segments that a table may have. */
  public static final int MAX_SEGMENTS = 1 << 20;

  @Serial private static final long serialVersionUID = 1;

  final double lo;
  final double hi;
  private final int segments;
  private final Terms terms;
  private int hash;

  /** What a table promises, apart from its numbers. */
  record Terms(double tolerance, double rtol, double maxError, double boundShare, Outside outside) {
    static final Terms EXACT = absolute(0, 0, Outside.ERROR);

    Terms {
      if (!(0 <= maxError && 0 <= tolerance && (maxError <= tolerance || rtol > 0))) {
        throw new IllegalArgumentException(
            "A table's error must lie between 0 and its tolerance, %s, but is %s."
                .formatted(tolerance, maxError));
      }
      if (!(0 <= rtol && rtol < 1 && 0 <= boundShare && boundShare <= 1)) {
        throw new IllegalArgumentException(
            "A table's rtol must be in [0, 1) and its share of the bound in [0, 1], not %s and %s."
                .formatted(rtol, boundShare));
      }
    }

    static Terms absolute(double tolerance, double maxError, Outside outside) {
      return new Terms(
          tolerance, 0, maxError, maxError < tolerance ? maxError / tolerance : 1, outside);
    }
  }

  Table(double lo, double hi, double[] values, Terms terms) {
    this.lo = lo;
    this.hi = hi;
    this.segments = values.length - 1;
    this.terms = terms;
    if (segments < 1 || segments > MAX_SEGMENTS) {
      throw new IllegalArgumentException(
          "A table has 1 to %d segments, not %d.".formatted(MAX_SEGMENTS, segments));
    }
    if (!(lo < hi) || !Double.isFinite(hi - lo) || !Double.isFinite(segments / (hi - lo))) {
      throw new IllegalArgumentException(
          "A table needs a finite interval with lo < hi, not [%s, %s].".formatted(lo, hi));
    }
    for (int i = 0; i < segments; i++) {
      if (Double.isInfinite(values[i + 1] - values[i])
          || Double.isInfinite(values[i])
          || Double.isInfinite(values[i + 1])
          || (Double.isNaN(values[i + 1] - values[i]) && !(this instanceof IndexedTable))) {
        throw new IllegalArgumentException(
            "A table's values and their differences must be finite, but it steps from %s to %s."
                .formatted(values[i], values[i + 1]));
      }
    }
  }

  /** The table through {@code values}, at equally spaced knots from {@code lo} to {@code hi}. */
  public static Table uniform(double lo, double hi, double[] values) {
    return new UniformTable(lo, hi, values, Terms.EXACT);
  }

  /** The table through {@code values} at strictly increasing knots. It is exact at each knot. */
  public static Table of(double[] knots, double[] values) {
    return unbroken(listed(knots, values, Terms.EXACT));
  }

  /**
   * As {@link #of}, with steps and gaps. A knot that repeats is a step, and takes the last of its
   * values. A value of NaN makes a gap, from the knot before it up to, but without, the one after.
   */
  public static Table piecewise(double[] knots, double[] values) {
    return listed(knots, values, Terms.EXACT);
  }

  static Table listed(double[] knots, double[] values, Terms terms) {
    if (knots.length != values.length || knots.length < 2) {
      throw new IllegalArgumentException(
          "A table needs at least two knots and one value for each, not %d knots and %d values."
              .formatted(knots.length, values.length));
    }
    return OctaveTable.suits(knots, values)
        ? new OctaveTable(knots, values, terms)
        : new IndexedTable(knots, values, terms);
  }

  private static Table unbroken(Table table) {
    if (table.isBroken()) {
      throw new IllegalArgumentException(
          "Knots must increase strictly, and values be finite. Table.piecewise takes steps and gaps.");
    }
    return table;
  }

  final boolean isBroken() {
    return repeatsKnots() || !gaps().isEmpty();
  }

  boolean repeatsKnots() {
    return false;
  }

  /**
   * Reads the form that {@link #toBytes} wrote, in this or any earlier release.
   *
   * @throws IllegalArgumentException if the bytes are damaged, or come from a newer release
   */
  public static Table fromBytes(byte[] bytes) {
    return TableFormat.read(bytes);
  }

  /** The versioned binary form, which SQL's {@code pwl_eval} takes. */
  public final byte[] toBytes() {
    return TableFormat.write(this);
  }

  /** The value at {@code x}, or NaN if {@code x} is NaN, outside the interval or in a gap. */
  public abstract double lookup(double x);

  /**
   * The value at {@code x}, following {@link #outside} beyond the interval and in a gap.
   *
   * @throws IllegalArgumentException for {@code x} outside the interval or in a gap, under {@link
   *     Outside#ERROR}
   */
  @Override
  public final double applyAsDouble(double x) {
    double value = lookup(x);
    if (!Double.isNaN(value) || Double.isNaN(x)) {
      return value;
    }
    return switch (outside()) {
      case CLAMP -> lookup(nearestAnswered(x));
      case NULL -> Double.NaN;
      case ERROR -> throw new IllegalArgumentException(whyUnanswered(x));
    };
  }

  private double nearestAnswered(double x) {
    double inside = Math.min(hi, Math.max(lo, x));
    Gap gap = gapAt(inside);
    if (gap == null) {
      return inside;
    }
    boolean before = gap.hi() == hi || (gap.lo() > lo && inside - gap.lo() < gap.hi() - inside);
    return before ? Math.nextDown(gap.lo()) : Math.nextUp(gap.hi());
  }

  private String whyUnanswered(double x) {
    Gap gap = gapAt(x);
    return gap == null
        ? "%s is outside the table's interval [%s, %s]. ".formatted(x, lo, hi)
            + "Design the table on a wider interval, or with outside set to null or clamp."
        : "%s is in the table's gap %s, which counts as outside its interval: ".formatted(x, gap)
            + "no table keeps the bound there. Design it with outside set to null or clamp.";
  }

  private @Nullable Gap gapAt(double x) {
    int found =
        Collections.binarySearch(
            gaps(), new Gap(x, x), Comparator.comparingDouble(gap -> gap.lo() + 0.0));
    int last = found >= 0 ? found : ~found - 1;
    return last >= 0 && x <= gaps().get(last).hi() ? gaps().get(last) : null;
  }

  /** The first knot. */
  public final double lo() {
    return lo;
  }

  /** The last knot. */
  public final double hi() {
    return hi;
  }

  /** The number of linear pieces: one less than the number of knots. */
  public final int segments() {
    return segments;
  }

  /** Whether the knots are equally spaced, so that a lookup needs no index. */
  public final boolean isUniform() {
    return this instanceof UniformTable;
  }

  /** A copy of the knots. */
  public abstract double[] knots();

  /** A copy of the values at the knots; NaN in a gap. */
  public abstract double[] values();

  /** The parts of the interval in which the table has no answer, in order. */
  public List<Gap> gaps() {
    return List.of();
  }

  /**
   * The absolute error that every backend keeps within, unless {@link #rtol} allows more; 0 for a
   * table that is its own function.
   */
  public final double tolerance() {
    return terms.tolerance();
  }

  /** The relative error that is allowed where that is more than {@link #tolerance}; often 0. */
  public final double rtol() {
    return terms.rtol();
  }

  /** The share of its bound that the table's own error may take. The rest is a GPU's to use. */
  public final double boundShare() {
    return terms.boundShare();
  }

  /** The largest absolute error that the designer's check found or allowed for. */
  public final double maxError() {
    return terms.maxError();
  }

  /** What happens outside the interval; {@link Outside#ERROR} unless changed. */
  public final Outside outside() {
    return terms.outside();
  }

  /** This table with another behaviour outside its interval. */
  public final Table withOutside(Outside outside) {
    return with(
        new Terms(tolerance(), rtol(), maxError(), boundShare(), Objects.requireNonNull(outside)));
  }

  /**
   * This table, stating how far it is from the function that it stands for. The statement is not
   * checked. A GPU may add up to {@code tolerance - maxError} to the table's values.
   *
   * @throws IllegalArgumentException unless 0 ≤ maxError ≤ tolerance
   */
  public final Table withAccuracy(double tolerance, double maxError) {
    return with(Terms.absolute(tolerance, maxError, outside()));
  }

  /**
   * As {@link #withAccuracy(double, double)}, for the bound max(tolerance, rtol × |f|).
   *
   * @param boundShare the table's error is nowhere more than this share of that bound
   */
  public final Table withAccuracy(
      double tolerance, double rtol, double maxError, double boundShare) {
    return rtol == 0
        ? withAccuracy(tolerance, maxError)
        : with(new Terms(tolerance, rtol, maxError, boundShare, outside()));
  }

  abstract Table with(Terms terms);

  @Override
  public final boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Table that
            && hashCode() == that.hashCode()
            && Arrays.equals(toBytes(), that.toBytes()));
  }

  @Override
  public final int hashCode() {
    if (hash == 0) {
      hash = Arrays.hashCode(toBytes());
    }
    return hash;
  }

  @Override
  public final String toString() {
    return "%d %s segments on [%s, %s]%s"
        .formatted(
            segments,
            isUniform() ? "uniform" : "indexed",
            lo,
            hi,
            gaps().isEmpty() ? "" : ", gaps=" + gaps().size());
  }

  // Java serialization uses the binary form too, so there is one format to keep readable.
  @Serial
  final Object writeReplace() {
    return new Serialized(toBytes());
  }

  private static final class Serialized implements Serializable {
    @Serial private static final long serialVersionUID = 1;
    private final byte[] bytes;

    Serialized(byte[] bytes) {
      this.bytes = bytes;
    }

    @Serial
    private Object readResolve() {
      return fromBytes(bytes);
    }
  }
}
