package io.sparkpwl.design;

import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Designs tables for one function on one interval. Immutable; the same inputs give the same table.
 *
 * <pre>{@code
 * Table table = Designer.of(x -> Math.log1p(x) * Math.sin(x), 0, 10).toTolerance(1e-6);
 * }</pre>
 *
 * <p>The function is called on the calling thread, and only inside the interval. Its error is
 * checked by sampling, which is no proof: a feature narrower than {@value #MISSABLE_SHARE} of the
 * interval can be missed, unless it is wider than {@value #MISSABLE_SHARE_OF_X} of its distance
 * from 0.
 *
 * <p>A design to a tolerance keeps a jump as a step between two neighbouring doubles. Where no
 * table can keep the bound at an end of the interval, or at a root under a relative error, it
 * leaves a narrow {@linkplain Table#gaps gap}. It throws {@link DesignException} if the function is
 * undefined or has a pole elsewhere, is too noisy, or needs more than {@link Table#MAX_SEGMENTS}
 * segments. The L2 designs have neither steps nor gaps, and refuse what would need one.
 *
 * <p>Every design has a bounded cost. If its thread is interrupted it throws {@link
 * java.util.concurrent.CancellationException}, and the thread stays interrupted.
 */
public final class Designer {
  /** No two samples of a design are further apart than this share of its interval. */
  public static final double MISSABLE_SHARE = 1e-5;

  /**
   * Nor are two samples further apart than this share of their distance from 0. In an interval that
   * holds 0, that is so down to 1e-20, times its width if that is under 1.
   */
  public static final double MISSABLE_SHARE_OF_X = 0.003;

  /** The share of the interval that all of a table's gaps may take. */
  public static final double MAX_GAP_SHARE = 0.01;

  /** The most decimal places that {@link #onDecimals} takes: a double holds 10^22 exactly. */
  public static final int MAX_SCALE = 22;

  private static final double NARROWEST_INTERVAL = 1e-200;

  private final Target target;
  private final @Nullable UnaryOperator<double[]> secondDerivative;
  private volatile @Nullable Curvature curvature;

  private Designer(Target target, @Nullable UnaryOperator<double[]> secondDerivative) {
    this.target = target;
    this.secondDerivative = secondDerivative;
  }

  /** A designer for {@code function} on [lo, hi]. */
  public static Designer of(DoubleUnaryOperator function, double lo, double hi) {
    return ofVectorized(new Target.EachOf(Objects.requireNonNull(function)), lo, hi);
  }

  /**
   * A designer for a function that takes many arguments at once. It is called in a few rounds, and
   * its own exceptions pass through unchanged.
   */
  public static Designer ofVectorized(UnaryOperator<double[]> function, double lo, double hi) {
    if (!(lo < hi) || !Double.isFinite(hi - lo)) {
      throw new IllegalArgumentException(
          "The interval must be finite, with lo < hi, but is [%s, %s].".formatted(lo, hi));
    }
    if (hi - lo < NARROWEST_INTERVAL) {
      throw new IllegalArgumentException(
          "The interval [%s, %s] is narrower than %s. Scale the variable up."
              .formatted(lo, hi, NARROWEST_INTERVAL));
    }
    return new Designer(new Target(Objects.requireNonNull(function), lo, hi), null);
  }

  /** With f'' given, for the L2 designs. Without it they estimate f'' by differences. */
  public Designer withSecondDerivative(DoubleUnaryOperator secondDerivative) {
    return new Designer(target, new Target.EachOf(Objects.requireNonNull(secondDerivative)));
  }

  /**
   * With more points at which the largest error is sure to be checked, such as the place of a
   * special case or of a very narrow peak. Those outside the interval are ignored, and L2 errors
   * take no account of any.
   */
  public Designer lookingAt(double... points) {
    List<Double> marks =
        Stream.concat(target.marks().stream(), Arrays.stream(points).boxed()).toList();
    return new Designer(target.withMarks(marks), secondDerivative);
  }

  /**
   * For a caller that keeps the function, and calls it wherever {@link Table#lookup} gives NaN. A
   * design to a tolerance may then leave a gap anywhere: at a jump, a pole, a patch of noise or an
   * undefined point. All gaps together take at most 1% of the interval.
   */
  public Designer withGaps() {
    return new Designer(target.keepingFunction(), secondDerivative);
  }

  /**
   * For an argument that is always an integer, in designs to a tolerance. The function is called,
   * and the tolerance holds, at integers only; the interval shrinks to its first and last. Up to
   * 2^20 steps are checked at every integer, and more by sampling. Past 2^53, the integers are
   * those that a double can hold.
   */
  public Designer onIntegers() {
    return on(new Domain.Multiples(1), "integers");
  }

  /** As {@link #onIntegers}, for an argument that is always a float. */
  public Designer onFloats() {
    return on(new Domain.Floats(), "floats");
  }

  /**
   * As {@link #onIntegers}, for an argument that is always the double nearest to a number of {@code
   * scale} decimal places.
   */
  public Designer onDecimals(int scale) {
    if (scale < 0 || scale > MAX_SCALE) {
      throw new IllegalArgumentException(
          "The scale must be from 0 to %d, but is %d.".formatted(MAX_SCALE, scale));
    }
    return on(
        new Domain.Multiples(Math.pow(10, scale)), "numbers of %d decimal places".formatted(scale));
  }

  private Designer on(Domain domain, String values) {
    double first = domain.ceiling(target.lo());
    double last = domain.floor(target.hi());
    if (!(first < last)) {
      throw new IllegalArgumentException(
          "The interval must hold at least two %s, but is [%s, %s]. Widen it."
              .formatted(values, target.lo(), target.hi()));
    }
    return new Designer(target.over(domain, first, last), secondDerivative);
  }

  /**
   * A table that differs from the function by at most {@code tolerance}, an absolute error. It is
   * uniform while that stays in a core's cache, and optimized where that is much smaller.
   */
  public Table toTolerance(double tolerance) {
    return toTolerance(tolerance, 0);
  }

  /** As {@link #toTolerance(double)}, with the partition given. */
  public Table toTolerance(double tolerance, Partition partition) {
    return toTolerance(tolerance, 0, partition);
  }

  /**
   * A table that differs from the function f by at most max(tolerance, rtol × |f|). Either may be
   * 0.
   */
  public Table toTolerance(double tolerance, double rtol) {
    return ToleranceDesign.run(target, bound(tolerance, rtol), null);
  }

  /** As {@link #toTolerance(double, double)}, with the partition given. */
  public Table toTolerance(double tolerance, double rtol, Partition partition) {
    return ToleranceDesign.run(target, bound(tolerance, rtol), Objects.requireNonNull(partition));
  }

  /**
   * As {@link #toTolerance(double)}, for a tolerance that was chosen without this function in mind.
   * If the function stays under 1,000 times it, and under 1, the design is to tolerance × max |f|.
   */
  public Table toDefaultTolerance(double tolerance) {
    return ToleranceDesign.runByDefault(target, positive("tolerance", tolerance));
  }

  private static Bound bound(double tolerance, double rtol) {
    if (!(rtol >= 0 && rtol < 1)) {
      throw new IllegalArgumentException(
          "rtol must be at least 0 and under 1, such as 1e-6, but is %s.".formatted(rtol));
    }
    return new Bound(tolerance == 0 && rtol > 0 ? 0 : positive("tolerance", tolerance), rtol + 0.0);
  }

  /** The paper's table of a given size. Its tolerance is its measured largest error. */
  public Table withSegments(int segments, Partition partition, Fit fit) {
    return l2(partition, fit).withSegments(allowed(segments));
  }

  /**
   * The paper's table whose measured L2 error is at most {@code error}. That is no bound at any one
   * point: {@link Table#maxError} is.
   */
  public Table toL2Error(double error, Partition partition, Fit fit) {
    return l2(partition, fit).toError(positive("L2 error", error));
  }

  /** The paper's asymptotic estimate of the L2 error, which falls as 1 / segments². */
  public double predictedL2(int segments, Partition partition, Fit fit) {
    return l2(partition, fit).predictedError(allowed(segments));
  }

  /** The fewest segments whose {@link #predictedL2} is at most {@code error}. */
  public int segmentsForL2(double error, Partition partition, Fit fit) {
    return l2(partition, fit).segmentsFor(positive("L2 error", error));
  }

  /** ‖function − table‖₂, by Gauss-Legendre quadrature, for a table on this interval. */
  public double measuredL2(Table table) {
    if (table.lo() != target.lo() || table.hi() != target.hi()) {
      throw new IllegalArgumentException(
          "The table must be on this designer's interval [%s, %s], but has %s."
              .formatted(target.lo(), target.hi(), table));
    }
    return L2Fit.error(continuous(), table);
  }

  private L2Design l2(Partition partition, Fit fit) {
    Curvature known = curvature;
    if (known == null) {
      known = Curvature.of(continuous(), secondDerivative);
      curvature = known;
    }
    return new L2Design(
        target, known, Objects.requireNonNull(partition), Objects.requireNonNull(fit));
  }

  private Target continuous() {
    if (!target.domain().isContinuum()) {
      throw new IllegalStateException(
          "An L2 error is an integral, which separate values do not have. Use toTolerance.");
    }
    return target;
  }

  private static double positive(String name, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          "The %s must be a positive number, such as 1e-6, but is %s.".formatted(name, value));
    }
    return value;
  }

  private static int allowed(int segments) {
    if (segments < 1 || segments > Table.MAX_SEGMENTS) {
      throw new IllegalArgumentException(
          "The number of segments must be from 1 to %d, but is %d."
              .formatted(Table.MAX_SEGMENTS, segments));
    }
    return segments;
  }
}
