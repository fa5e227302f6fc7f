package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import io.sparkpwl.internal.density.geometry.WhitenedGeometry;
import io.sparkpwl.internal.density.rules.Moments;
import io.sparkpwl.internal.density.rules.PointSample;
import io.sparkpwl.internal.density.rules.Scatter;
import io.sparkpwl.internal.density.rules.SheatherJones;
import io.sparkpwl.internal.density.store.RowStore;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The geometry that a bandwidth rule gives some rows. */
final class RuleGeometry {
  private final DensityOptions options;
  private final int dimensions;
  private final Moments moments;
  private final @Nullable SecondTally second;
  private final double rows;
  private final double[] spreads;
  private double @Nullable [][] cholesky;

  private RuleGeometry(
      DensityOptions options, int dimensions, Moments moments, @Nullable SecondTally second) {
    this.options = options;
    this.dimensions = dimensions;
    this.moments = moments;
    this.second = second;
    rows = moments.sampleSize(options.frequency());
    spreads = new double[dimensions];
    Arrays.setAll(spreads, this::spread);
  }

  static Geometry of(
      DensityOptions options,
      int dimensions,
      Moments moments,
      @Nullable SecondTally second,
      Backend backend)
      throws Unfittable {
    return new RuleGeometry(options, dimensions, moments, second).choose(backend);
  }

  /** On the sphere, that of each of two directions, which share the unit vectors' variance. */
  private double spread(int column) {
    boolean frequency = options.frequency();
    if (options.space().geographic()) {
      double variance = 0;
      for (int k = 0; k < 3; k++) {
        variance += Math.pow(moments.standardDeviation(k, frequency), 2);
      }
      return SphereGeometry.RADIUS_KM * Math.sqrt(variance / 2);
    }
    if (!options.space().axis(column).periodic()) {
      return moments.standardDeviation(column, frequency);
    }
    double spread = Math.sqrt(scatter().meanSquare(column) / moments.biasFactor(frequency));
    // A constant column's circular mean is off by its rounding.
    return spread > 1e-14 * options.space().axis(column).width() ? spread : 0;
  }

  private Scatter scatter() {
    return Objects.requireNonNull(Objects.requireNonNull(second).scatter);
  }

  private Geometry choose(Backend backend) throws Unfittable {
    double factor = options.rule().factor(options.kernel(), dimensions, rows);
    for (int k = 0; k < dimensions; k++) {
      if (!Geometry.isBandwidth(factor * spreads[k])) {
        throw new Unfittable(new Fault(spreads[k] < 1 ? Kind.NO_SPREAD : Kind.SPREAD_TOO_GREAT, k));
      }
    }
    if (options.full()) {
      try {
        cholesky = scatter().factor();
      } catch (Scatter.Collinear e) {
        throw new Unfittable(new Fault(Kind.COLLINEAR, e.columns));
      }
    }
    return switch (options.rule()) {
      case SCOTT, SILVERMAN -> scaled(factor);
      case SJ -> scaled(sheatherJones() / spreads[0] / options.kernel().standardDeviation(1));
      case CV -> {
        PointSample sample = Objects.requireNonNull(Objects.requireNonNull(second).sample);
        yield scaled(
            factor
                * CrossValidation.bestMultiple(
                    options, sample, rows, c -> scaled(c * factor), backend));
      }
    };
  }

  /** The geometry whose bandwidths are the spreads times {@code factor}. */
  private Geometry scaled(double factor) {
    if (cholesky == null) {
      return options.space().with(Arrays.stream(spreads).map(spread -> factor * spread).toArray());
    }
    double scale = factor / Math.sqrt(moments.biasFactor(options.frequency()));
    return new WhitenedGeometry(
        Objects.requireNonNull(second).centre,
        Arrays.stream(cholesky)
            .map(row -> Arrays.stream(row).map(x -> x * scale).toArray())
            .toArray(double[][]::new));
  }

  private double sheatherJones() throws Unfittable {
    RowStore.Kept kept = Objects.requireNonNull(Objects.requireNonNull(second).cells).kept();
    double bandwidth = SheatherJones.bandwidth(kept.samples(), rows);
    if (bandwidth == 0) {
      throw new Unfittable(Kind.MOSTLY_ONE_VALUE);
    }
    if (!(bandwidth > (kept.moved() == 0 ? 0 : Math.scalb(1.0, kept.level())))) {
      throw new Unfittable(kept.moved() == 0 ? Kind.NO_SOLUTION : Kind.CELLS_TOO_COARSE);
    }
    return bandwidth;
  }
}
