package io.sparkpwl.table;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A continuous piecewise-linear function on [{@link #lo}, {@link #hi}]: immutable plain data, equal
 * by content, and safe to share between threads.
 *
 * <p>A table from {@code io.sparkpwl.design.Designer} differs from its function by at most {@link
 * #maxError}, which is at most {@link #tolerance}. Both are absolute, and measured by sampling.
 */
public abstract sealed class Table implements DoubleUnaryOperator, Serializable
    permits UniformTable, IndexedTable {
  /** The most segments that a table may have. */
  public static final int MAX_SEGMENTS = 1 << 20;

  @Serial private static final long serialVersionUID = 1;

  final double lo;
  final double hi;
  private final int segments;
  private final Terms terms;
  private int hash;

  /** What a table promises, apart from its numbers. */
  record Terms(double tolerance, double maxError, Outside outside) {
    static final Terms EXACT = new Terms(0, 0, Outside.ERROR);

    Terms {
      if (!(0 <= maxError && maxError <= tolerance)) {
        throw new IllegalArgumentException(
            "A table's error must lie between 0 and its tolerance, %s, but is %s."
                .formatted(tolerance, maxError));
      }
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
      if (!Double.isFinite(values[i + 1] - values[i])) {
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
    return IndexedTable.create(knots, values, Terms.EXACT);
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

  /** The value at {@code x}, or NaN if {@code x} is NaN or outside the interval. */
  public abstract double lookup(double x);

  /**
   * The value at {@code x}, following {@link #outside} beyond the interval.
   *
   * @throws IllegalArgumentException for {@code x} outside the interval, under {@link
   *     Outside#ERROR}
   */
  @Override
  public final double applyAsDouble(double x) {
    if (!(x < lo || x > hi)) {
      return lookup(x);
    }
    return switch (outside()) {
      case CLAMP -> lookup(x < lo ? lo : hi);
      case NULL -> Double.NaN;
      case ERROR ->
          throw new IllegalArgumentException(
              "%s is outside the table's interval [%s, %s]. ".formatted(x, lo, hi)
                  + "Design the table on a wider interval, or with outside set to null or clamp.");
    };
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

  /** A copy of the values at the knots. */
  public abstract double[] values();

  /** The absolute error that every backend keeps within; 0 for a table that is its own function. */
  public final double tolerance() {
    return terms.tolerance();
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
    return with(new Terms(tolerance(), maxError(), Objects.requireNonNull(outside)));
  }

  /**
   * This table, stating how far it is from the function that it stands for. The statement is not
   * checked. A GPU may add up to {@code tolerance - maxError} to the table's values.
   *
   * @throws IllegalArgumentException unless 0 ≤ maxError ≤ tolerance
   */
  public final Table withAccuracy(double tolerance, double maxError) {
    return with(new Terms(tolerance, maxError, outside()));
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
    return "%d %s segments on [%s, %s]"
        .formatted(segments, isUniform() ? "uniform" : "indexed", lo, hi);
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
