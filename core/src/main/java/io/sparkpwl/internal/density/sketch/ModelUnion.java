package io.sparkpwl.internal.density.sketch;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.density.store.LineCells;
import io.sparkpwl.internal.density.store.RowStore;
import java.util.Arrays;
import java.util.List;

/** The model of all the rows of some models, which have one kernel, bandwidth and geometry. */
public final class ModelUnion {
  private final long mostSamples;
  private final List<Integer> columnKinds;
  private DensityFit fit;
  private RowStore rows;

  /** Adding throws {@link TooLarge} past {@code mostSamples}. */
  public ModelUnion(Model first, long mostSamples) {
    this.mostSamples = mostSamples;
    columnKinds = first.columnKinds();
    fit = first.density().fit();
    rows = newStore();
    take(first.density().samples());
  }

  private RowStore newStore() {
    SumSpec spec = fit.spec();
    return SampleBuffer.canBin(spec.kernel(), spec.dimensions())
        ? LineCells.suiting(spec)
        : new RowStore.Distinct(spec.dimensions());
  }

  /** The union has the loosest of the models' tolerances. */
  public ModelUnion add(Model model) {
    DensityFit other = model.density().fit();
    requireSame("kernels", fit.spec().kernel().label(), other.spec().kernel().label());
    requireSame(
        "bandwidths",
        Arrays.toString(fit.geometry().bandwidths()),
        Arrays.toString(other.geometry().bandwidths()));
    if (!Arrays.equals(fit.geometry().shape(), other.geometry().shape())
        || !columnKinds.equals(model.columnKinds())) {
      throw different("geometries (bounds, periods, the globe, a covariance or a kind of time)");
    }
    RowWeights weights = fit.weights().plus(other.weights());
    if (!(weights.total() < 1e300) || weights.rows() < 0) {
      throw new IllegalArgumentException(
          "The models' weights add up to over 1e300. Scale them down, and fit again.");
    }
    boolean looser = other.tolerance() > fit.tolerance();
    fit =
        new DensityFit(
            fit.spec().kernel(),
            fit.geometry(),
            looser ? other.tolerance() : fit.tolerance(),
            weights,
            false);
    if (looser) {
      Samples held = rows.kept().samples();
      rows = newStore();
      take(held);
    }
    take(model.density().samples());
    return this;
  }

  private static void requireSame(String what, String one, String other) {
    if (!one.equals(other)) {
      throw different("%s, %s and %s".formatted(what, one, other));
    }
  }

  private static IllegalArgumentException different(String what) {
    return new IllegalArgumentException(
        "The models have different %s. Fit them all with the same arguments, and a number for the bandwidth, since a rule gives each its own."
            .formatted(what));
  }

  private void take(Samples samples) {
    rows.add(RowStore.Kept.exactly(samples));
    if (rows.size() > mostSamples) {
      throw new TooLarge();
    }
  }

  public Model toModel() {
    Samples held = rows.kept().samples();
    if (held.size() > mostSamples) {
      throw new TooLarge();
    }
    return new Model(Density.of(fit, held.copy()), columnKinds);
  }
}
