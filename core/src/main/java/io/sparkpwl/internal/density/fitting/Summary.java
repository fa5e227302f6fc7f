package io.sparkpwl.internal.density.fitting;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;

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

  private Samples rows() {
    return new Samples(Arrays.copyOf(points, size * dimensions), Arrays.copyOf(weights, size));
  }

  public Summary merge(Summary that) {
    tally.merge(that.tally);
    that.rows().forEach(dimensions, this::keep);
    return this;
  }

  public RowTally tally() {
    return tally;
  }

  public Density fit(DensityOptions options, Backend backend) throws Unfittable {
    options.check(tally);
    SecondTally second = options.needsSecondTally() ? options.newSecondTally(tally, true) : null;
    Samples rows = rows();
    if (second != null) {
      rows.forEach(dimensions, second::add);
    }
    DensityFit fit = options.fit(tally, second, backend);
    SampleBuffer samples = fit.newBuffer();
    double[] mapped = new double[fit.spec().dimensions()];
    rows.forEach(
        dimensions,
        (point, weight) -> {
          fit.geometry().toKernel(point, mapped);
          samples.add(mapped, 0, weight);
        });
    return Density.of(fit, samples.toSamples());
  }

  /** The rows, just as they are, as the samples of a fit that was made before. */
  public Density withFit(DensityFit fit) {
    return Density.of(fit, rows());
  }
}
