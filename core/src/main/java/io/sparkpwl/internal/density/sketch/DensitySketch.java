package io.sparkpwl.internal.density.sketch;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.SecondTally;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.rules.PointSample;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.store.LineCells;
import io.sparkpwl.internal.density.store.RowStore;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A density's rows from one pass, merged in any order. Under a smooth kernel on a line its size is
 * bounded; otherwise it holds each distinct row.
 */
public final class DensitySketch {
  /** A stream's state holds these bytes, so a change to them needs a new version. */
  private static final int VERSION = 1;

  /**
   * With a variance v, n rows fill at most ∛(6 n v / w²) cells of width w twice over. So these
   * points leave cells that suit Scott's bandwidth for any 10⁹ unweighted rows, at a tolerance of
   * 1e-4.
   */
  private static final int POINTS_FOR_A_RULE = 1 << 20;

  private final DensityOptions options;
  private final int dimensions;
  private final long mostSamples;
  private final RowStore rows;
  private final double[] wrapped;
  private final RowTally tally;

  /** Merged rows would not show cross-validation its ties. */
  private final @Nullable PointSample sample;

  /** Adding and merging throw {@link TooLarge} past {@code mostSamples}. */
  public DensitySketch(DensityOptions options, int dimensions, long mostSamples) {
    this(
        options,
        dimensions,
        mostSamples,
        (int)
            Math.min(
                (double) Math.max(POINTS_FOR_A_RULE, mostSamples),
                POINTS_FOR_A_RULE * Math.cbrt(1e-4 / options.tolerance())));
  }

  DensitySketch(DensityOptions options, int dimensions, long mostSamples, int pointsForARule) {
    // On a line a full covariance is the same kernel, and cells need the user's coordinates.
    this.options = dimensions == 1 ? options.diagonal() : options;
    this.dimensions = dimensions;
    this.mostSamples = mostSamples;
    tally = options.newTally(dimensions);
    wrapped = new double[dimensions];
    boolean byRule = options.bandwidth().isEmpty();
    sample = byRule && options.rule() == BandwidthRule.CV ? new PointSample(dimensions) : null;
    if (!SampleBuffer.canBin(options.kernel(), dimensions)) {
      rows = new RowStore.Distinct(dimensions);
    } else if (byRule) {
      rows = LineCells.within(pointsForARule);
    } else {
      Geometry geometry = options.space().with(new double[] {options.bandwidth().get(0)});
      rows = LineCells.suiting(geometry.spec(options.kernel(), options.tolerance()));
    }
  }

  public int dimensions() {
    return dimensions;
  }

  /** Adds any row, in which a missing value is NaN. A bad one throws at once. */
  public void add(double[] point, double weight) throws Unfittable {
    if (!tally.add(point, weight)) {
      tally.checkRows();
      return;
    }
    for (int k = 0; k < dimensions; k++) {
      wrapped[k] = options.space().axis(k).wrap(point[k]);
    }
    rows.add(wrapped, weight);
    if (sample != null) {
      sample.add(wrapped, weight);
    }
    requireRoom();
  }

  private void requireRoom() {
    // Cells that wait for a rule are bounded already, and most of them will merge.
    if (rows.size() > mostSamples
        && !(rows instanceof LineCells && options.bandwidth().isEmpty())) {
      throw new TooLarge();
    }
  }

  public DensitySketch merge(DensitySketch that) {
    tally.merge(that.tally);
    rows.add(that.rows.kept());
    if (sample != null) {
      sample.merge(Objects.requireNonNull(that.sample));
    }
    requireRoom();
    return this;
  }

  /** It leaves the sketch as it is, for more rows. */
  public Density fit(Backend backend) throws Unfittable {
    options.check(tally);
    RowStore.Kept kept = rows.kept();
    DensityFit fit =
        options.fit(
            tally, options.needsSecondTally() ? secondTally(kept.samples()) : null, backend);
    Samples samples =
        rows instanceof LineCells ? coarsened(kept, fit) : mapped(kept.samples(), fit);
    if (samples.size() > mostSamples) {
      throw new TooLarge();
    }
    return Density.of(fit, samples);
  }

  private SecondTally secondTally(Samples samples) {
    SecondTally second = options.newSecondTally(tally, true);
    samples.forEach(dimensions, second::addMerged);
    if (sample != null) {
      second.add(sample);
    }
    return second;
  }

  private static Samples coarsened(RowStore.Kept kept, DensityFit fit) {
    LineCells cells = LineCells.suiting(fit.spec());
    if (!cells.allows(kept)) {
      throw new IllegalArgumentException(
          ("The rule gives a bandwidth of %s, which is too narrow for what one pass could keep of these"
                  + " rows. Give that number as the bandwidth, or fit with the KernelDensity estimator.")
              .formatted(fit.geometry().bandwidths()[0]));
    }
    cells.add(RowStore.Kept.exactly(kept.samples()));
    Samples coarse = cells.kept().samples();
    // Rows of weight 1 take half the bytes of a rule's points, and a join copies a model for each
    // row.
    boolean keepRows =
        kept.samples().size() <= 2 * coarse.size()
            && Arrays.stream(kept.samples().weights()).allMatch(weight -> weight == 1);
    return keepRows ? kept.samples().copy() : coarse;
  }

  private Samples mapped(Samples samples, DensityFit fit) {
    double[] point = new double[fit.spec().dimensions()];
    DoubleBuffer coordinates = DoubleBuffer.allocate(samples.size() * point.length);
    samples.forEach(
        dimensions,
        (row, weight) -> {
          fit.geometry().toKernel(row, point);
          coordinates.put(point);
        });
    return new Samples(coordinates.array(), samples.weights());
  }

  /** Little-endian doubles. The options are not among them. */
  public byte[] toBytes() {
    RowStore.Kept kept = rows.kept();
    List<double[]> parts =
        List.of(
            new double[] {VERSION, dimensions, kept.level(), kept.moved(), kept.samples().size()},
            tally.toNumbers(),
            kept.samples().coordinates(),
            kept.samples().weights(),
            sample == null ? new double[0] : sample.toNumbers());
    ByteBuffer out =
        ByteBuffer.allocate(Double.BYTES * parts.stream().mapToInt(part -> part.length).sum());
    parts.forEach(out.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer()::put);
    return out.array();
  }

  /** Reads what {@link #toBytes} gave into the empty sketch that is made for its dimensions. */
  public static DensitySketch read(byte[] bytes, IntFunction<DensitySketch> empty) {
    DoubleBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    if (in.get() != VERSION) {
      throw new IllegalArgumentException(
          "This state is from a newer release. Upgrade spark-pwl, or use a new checkpoint.");
    }
    DensitySketch sketch = empty.apply((int) in.get());
    int level = (int) in.get();
    double moved = in.get();
    int size = (int) in.get();
    sketch.tally.restore(in);
    Samples samples = new Samples(new double[size * sketch.dimensions], new double[size]);
    in.get(samples.coordinates()).get(samples.weights());
    sketch.rows.add(new RowStore.Kept(samples, level, moved));
    if (sketch.sample != null) {
      sketch.sample.restore(in);
    }
    return sketch;
  }
}
