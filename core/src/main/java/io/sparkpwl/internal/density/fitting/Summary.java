package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;

/**
 * Rows on their way to a density, gathered in one pass and merged in any order. It holds every
 * usable row, so rows too many for that take more passes: tallies for the fit, and then the fit's
 * own buffer.
 */
public final class Summary {
  private final RowTally tally;
  private final int dimensions;
  private double[] points = new double[0];
  private double[] weights = new double[0];
  private int size;

  /** {@code tally} is an empty one. */
  public Summary(RowTally tally) {
    this.tally = tally;
    dimensions = tally.dimensions();
  }

  /** Adds any row. A missing value is NaN. */
  public void add(double[] point, double weight) {
    if (tally.add(point, weight)) {
      keep(point, weight);
    }
  }

  private void keep(double[] point, double weight) {
    if (size == weights.length) {
      weights = Arrays.copyOf(weights, 2 * size + 8);
      points = Arrays.copyOf(points, weights.length * dimensions);
    }
    for (int k = 0; k < dimensions; k++) {
      points[size * dimensions + k] = point[k];
    }
    weights[size++] = weight;
  }

  private void forEach(ObjDoubleConsumer<double[]> action) {
    double[] point = new double[dimensions];
    for (int row = 0; row < size; row++) {
      for (int k = 0; k < dimensions; k++) {
        point[k] = points[row * dimensions + k];
      }
      action.accept(point, weights[row]);
    }
  }

  public Summary merge(Summary that) {
    tally.merge(that.tally);
    that.forEach(this::keep);
    return this;
  }

  public RowTally tally() {
    return tally;
  }

  public Density fit(DensityOptions options, Backend backend) throws Unfittable {
    options.check(tally);
    SecondTally second = options.needsSecondTally() ? options.newSecondTally(tally) : null;
    if (second != null) {
      forEach(second::add);
    }
    DensityFit fit = options.fit(tally, second, backend);
    SampleBuffer samples = fit.newBuffer();
    double[] mapped = new double[fit.spec().dimensions()];
    forEach(
        (point, weight) -> {
          fit.geometry().toKernel(point, mapped);
          samples.add(mapped, 0, weight);
        });
    return Density.of(fit, samples.toSamples());
  }

  /** The rows, just as they are, as the samples of a fit that was made before. */
  public Density withFit(DensityFit fit) {
    return Density.of(
        fit, new Samples(Arrays.copyOf(points, size * dimensions), Arrays.copyOf(weights, size)));
  }
}
