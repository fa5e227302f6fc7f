package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import io.sparkpwl.internal.density.rules.Moments;
import java.io.Serial;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All that a fit needs to know of some rows, in constant space: their moments and their faults. */
public final class RowTally implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final int dimensions;
  private final Space space;

  /**
   * What the moments are of, where a rule needs more than the point: the unit vector on a sphere;
   * or the point, followed by a cosine and a sine for each column. Otherwise it is empty.
   */
  private final double[] features;

  private Moments moments;
  private long seen;
  private long leftOut;
  private long weightless;

  /** The first bad value met. */
  private @Nullable Fault fault;

  /** For rows in plain space. */
  public RowTally(int dimensions) {
    this(dimensions, Space.PLAIN, false);
  }

  RowTally(int dimensions, Space space, boolean forRule) {
    this.dimensions = dimensions;
    this.space = space;
    features =
        new double[!forRule ? 0 : space.geographic() ? 3 : space.hasPeriods() ? 3 * dimensions : 0];
    moments = new Moments(Math.max(dimensions, features.length));
  }

  public int dimensions() {
    return dimensions;
  }

  /** Whether a row has a finite point and a finite, positive weight. */
  public static boolean isUsable(double[] point, double weight) {
    double zero = weight * 0; // NaN once any factor is not finite.
    for (double coordinate : point) {
      zero *= coordinate;
    }
    return weight > 0 && zero == 0;
  }

  /** Counts any row, and returns whether it is usable. A missing value is NaN. */
  public boolean add(double[] point, double weight) {
    seen++;
    if (isUsable(point, weight)) {
      int outside = space.columnOutside(point);
      if (outside < 0) {
        moments.add(features.length == 0 ? point : featuresOf(point), weight);
      } else if (fault == null) {
        fault = new Fault(Kind.OUTSIDE, outside);
      }
      return outside < 0;
    }
    if (weight == 0) {
      weightless++;
    } else if (Double.isNaN(weight) || Arrays.stream(point).anyMatch(Double::isNaN)) {
      leftOut++;
    } else if (fault == null) {
      fault = faultOf(point, weight);
    }
    return false;
  }

  private double[] featuresOf(double[] point) {
    if (space.geographic()) {
      SphereGeometry.unitVector(point, features);
      return features;
    }
    for (int k = 0; k < dimensions; k++) {
      Axis axis = space.axis(k);
      features[k] = axis.wrap(point[k]);
      if (axis.periodic()) {
        double angle = 2 * Math.PI * features[k] / axis.width();
        features[dimensions + 2 * k] = Math.cos(angle);
        features[dimensions + 2 * k + 1] = Math.sin(angle);
      }
    }
    return features;
  }

  /** Rows spread evenly have none, and take 0, where rounding would choose one by their order. */
  double circularMean(int column) {
    double cosine = moments.mean(dimensions + 2 * column);
    double sine = moments.mean(dimensions + 2 * column + 1);
    Axis axis = space.axis(column);
    return Math.hypot(cosine, sine) < 1e-9
        ? 0
        : axis.wrap(Math.atan2(sine, cosine) / (2 * Math.PI) * axis.width());
  }

  private static Fault faultOf(double[] point, double weight) {
    for (int k = 0; k < point.length; k++) {
      if (Double.isInfinite(point[k])) {
        return new Fault(Kind.INFINITE_VALUE, k);
      }
    }
    return new Fault(weight < 0 ? Kind.NEGATIVE_WEIGHT : Kind.INFINITE_WEIGHT, 0);
  }

  public RowTally merge(RowTally that) {
    moments = moments.merge(that.moments);
    seen += that.seen;
    leftOut += that.leftOut;
    weightless += that.weightless;
    fault = fault == null ? that.fault : fault;
    return this;
  }

  /** The rows, usable or not. */
  public long seen() {
    return seen;
  }

  /** The rows that had a missing value. */
  public long leftOut() {
    return leftOut;
  }

  /** Those of the usable rows. */
  Moments moments() {
    return moments;
  }

  /** Its moments, which are all that a fit needs of rows that have no fault. */
  public double[] toNumbers() {
    return moments.toNumbers();
  }

  /** Reads {@link #toNumbers} into an empty tally that was made as that one was. */
  public void restore(DoubleBuffer numbers) {
    moments.restore(numbers);
  }

  /** Throws if a row was bad. */
  public void checkRows() throws Unfittable {
    if (fault != null) {
      throw new Unfittable(fault);
    }
  }

  /** Throws if a row was bad, or none was usable. */
  void check() throws Unfittable {
    checkRows();
    if (moments.rows() == 0) {
      throw new Unfittable(weightless > 0 ? Kind.ALL_WEIGHTS_ZERO : Kind.NO_USABLE_ROWS);
    }
    if (!(moments.weight() < 1e300)) {
      throw new Unfittable(Kind.TOO_HEAVY);
    }
  }
}
