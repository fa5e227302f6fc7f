package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.rules.Moments;
import io.sparkpwl.internal.density.rules.PointSample;
import io.sparkpwl.internal.density.rules.Scatter;
import io.sparkpwl.internal.density.store.LineCells;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What some rules need from a second look at the usable rows, once their centre is known. It is of
 * a bounded size, and is merged in any order.
 */
public final class SecondTally implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int POINTS_FOR_SJ = 1 << 16;

  /** A long tail takes so many cells that these are needed to resolve the bulk. */
  private static final int FINE_POINTS_FOR_SJ = 1 << 20;

  private final Axis[] axes;
  private final double totalWeight;
  private final double[] deviations;
  final double[] centre;

  /** For a full covariance, or the spread about a circular mean. */
  final @Nullable Scatter scatter;

  final @Nullable LineCells cells;
  final @Nullable PointSample sample;

  SecondTally(DensityOptions options, RowTally first, boolean fine) {
    Moments moments = first.moments();
    int d = first.dimensions();
    axes = new Axis[d];
    Arrays.setAll(axes, options.space()::axis);
    totalWeight = moments.weight();
    deviations = new double[d];
    centre = new double[d];
    Arrays.setAll(centre, k -> axes[k].periodic() ? first.circularMean(k) : moments.mean(k));
    scatter =
        options.full() || options.space().hasPeriods() ? new Scatter(d, options.full()) : null;
    cells =
        options.rule() == BandwidthRule.SJ
            ? LineCells.within(fine ? FINE_POINTS_FOR_SJ : POINTS_FOR_SJ)
            : null;
    sample = options.rule() == BandwidthRule.CV ? new PointSample(d) : null;
  }

  /** Adds a usable row. */
  public void add(double[] point, double weight) {
    if (sample != null) {
      Arrays.setAll(deviations, k -> axes[k].wrap(point[k]));
      sample.add(deviations, weight);
    }
    addMerged(point, weight);
  }

  /** Adds a sample that was taken of the rows before they were {@linkplain #addMerged merged}. */
  public void add(PointSample ofRows) {
    Objects.requireNonNull(sample).merge(ofRows);
  }

  /** Adds a point that stands for some rows, to all but the sample. */
  public void addMerged(double[] point, double weight) {
    for (int k = 0; k < axes.length; k++) {
      deviations[k] = axes[k].deviation(axes[k].wrap(point[k]), centre[k]);
    }
    if (scatter != null) {
      scatter.add(deviations, weight / totalWeight);
    }
    if (cells != null) {
      // An outlier may have taken the mean so far that deviations from it have no digits.
      cells.add(axes[0].periodic() ? deviations[0] : point[0], weight);
    }
  }

  /** Adds another tally that began as this one did. */
  public SecondTally merge(SecondTally that) {
    if (scatter != null) {
      scatter.merge(Objects.requireNonNull(that.scatter));
    }
    if (cells != null) {
      cells.add(Objects.requireNonNull(that.cells).kept());
    }
    if (sample != null) {
      sample.merge(Objects.requireNonNull(that.sample));
    }
    return this;
  }

  /** The cells or points that it holds. */
  public int size() {
    return (cells == null ? 0 : cells.size() + cells.waiting())
        + (sample == null ? 0 : sample.size());
  }
}
