package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.rules.Moments;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** All that a fit needs to know of some rows, in constant space: their moments and their faults. */
public final class RowTally implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private Moments moments;
  private long seen;
  private long leftOut;
  private long weightless;

  /** The first bad value met. */
  private @Nullable Fault fault;

  public RowTally(int dimensions) {
    moments = new Moments(dimensions);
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
      moments.add(point, weight);
      return true;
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

  /** The moments of the usable rows, of which there is at least one. */
  Moments moments() throws Unfittable {
    if (fault != null) {
      throw new Unfittable(fault);
    }
    if (moments.rows() == 0) {
      throw new Unfittable(weightless > 0 ? Kind.ALL_WEIGHTS_ZERO : Kind.NO_USABLE_ROWS);
    }
    if (!(moments.weight() < 1e300)) {
      throw new Unfittable(Kind.TOO_HEAVY);
    }
    return moments;
  }
}
