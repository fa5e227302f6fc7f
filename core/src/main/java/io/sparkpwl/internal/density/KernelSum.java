package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.grid.GaussianGrid;
import io.sparkpwl.internal.density.grid.GridLayout;
import io.sparkpwl.internal.density.grid.GridMoments;
import io.sparkpwl.internal.density.grid.PageCounts;
import io.sparkpwl.internal.density.line.CdfWalk;
import io.sparkpwl.internal.density.line.LinePage;
import io.sparkpwl.internal.density.line.LineQuadrature;
import io.sparkpwl.internal.density.line.LineTable;
import io.sparkpwl.internal.density.line.LineWalk;
import io.sparkpwl.internal.density.samples.DensityWalk;
import io.sparkpwl.internal.density.samples.KdOrder;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.density.tiles.TileScan;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sums a kernel over one set of samples, by the fastest path that keeps the tolerance for each
 * query. Threads share it.
 *
 * <p>A query may have an <em>own weight</em>, for a leave-one-out score. If a sample at the query's
 * very point has that much weight, it is left out of the query's {@link Sums}.
 */
public final class KernelSum {
  /** Below this many queries, blocks do not repay their setting up. */
  private static final int LEAST_FOR_BLOCKS = 4;

  private static final int QUERIES_PER_CHECK = 256;

  private final SampleTree tree;
  private final @Nullable LineQuadrature quadrature;
  private final @Nullable LineTable table;
  private final @Nullable GaussianGrid grid;
  private volatile @Nullable Tiles tiles;

  /**
   * @param samples at least one, {@linkplain Samples#arrange arranged}
   * @param gridBytes the most that a grid's moments may take
   */
  public KernelSum(SumSpec spec, Samples samples, long gridBytes) {
    tree = new SampleTree(spec, samples);
    Algorithm algorithm = Algorithm.choose(spec, samples.size());
    quadrature = spec.dimensions() == 1 ? new LineQuadrature(tree) : null;
    table =
        quadrature != null && algorithm == Algorithm.TABLE ? new LineTable(tree, quadrature) : null;
    grid =
        algorithm == Algorithm.GRID && gridBytes > 0
            ? grid(spec, samples, tree.weight(0), gridBytes)
            : null;
  }

  private static GaussianGrid grid(SumSpec spec, Samples samples, double weight, long bytes) {
    PageCounts counts = PageCounts.of(spec, samples);
    GridLayout layout = GridLayout.choose(spec, counts, samples.size(), bytes);
    return new GaussianGrid(new GridMoments(layout, samples, weight));
  }

  /** Sets {@code sums} at {@code index} for one finite query; the cdf only if it is asked for. */
  public void sumOne(double[] query, double ownWeight, boolean cdf, Sums sums, int index) {
    int omitted = ownSample(query, ownWeight);
    double leftOut = omitted < 0 ? 0 : ownWeight;
    if (!lookUp(query, leftOut, cdf, grid == null ? null : grid.reader(), sums, index)) {
      double below =
          cdf && quadrature != null ? CdfWalk.below(tree, quadrature, query[0], omitted) : 0;
      double logSum =
          quadrature == null
              ? DensityWalk.logSum(tree, query, omitted)
              : LineWalk.logSum(tree, quadrature, query[0], omitted);
      sums.set(index, logSum, below, leftOut);
      restoreOthers(omitted, sums, index);
    }
  }

  /** The sums for finite queries, given one after another with an own weight for each. */
  public Sums sumAll(double[] queries, double[] ownWeights, boolean cdf, Backend backend) {
    int dimensions = tree.dimensions;
    Sums sums = Sums.empty(ownWeights.length);
    GaussianGrid.Reader reader = grid == null ? null : grid.reader();
    double[] query = new double[dimensions];
    int[] omitted = new int[ownWeights.length];
    int[] pending = new int[ownWeights.length];
    int count = 0;
    for (int index = 0; index < ownWeights.length; index++) {
      System.arraycopy(queries, index * dimensions, query, 0, dimensions);
      if (index % QUERIES_PER_CHECK == 0) {
        backend.throwIfCancelled();
      }
      if (dimensions == 1 || ownWeights.length < LEAST_FOR_BLOCKS) {
        sumOne(query, ownWeights[index], cdf, sums, index);
        continue;
      }
      omitted[index] = ownSample(query, ownWeights[index]);
      double leftOut = omitted[index] < 0 ? 0 : ownWeights[index];
      if (!lookUp(query, leftOut, false, reader, sums, index)) {
        sums.set(index, Double.NaN, 0, leftOut);
        pending[count++] = index;
      }
    }
    if (count > 0) {
      scan(queries, omitted, Arrays.copyOf(pending, count), backend, sums);
    }
    return sums;
  }

  private int ownSample(double[] query, double ownWeight) {
    int sample = ownWeight > 0 ? tree.heaviestAt(query) : -1;
    return sample >= 0 && tree.weights[sample] >= ownWeight ? sample : -1;
  }

  /** The omitted sample may stand for other rows beside the query's own. */
  private void restoreOthers(int omitted, Sums sums, int index) {
    if (omitted >= 0) {
      sums.addAtQuery(index, tree.weights[omitted] - sums.leftOut(index));
    }
  }

  /** Answers from the table or the grid, if there is one that covers the query. */
  private boolean lookUp(
      double[] query,
      double leftOut,
      boolean cdf,
      GaussianGrid.@Nullable Reader reader,
      Sums sums,
      int index) {
    double logSum = reader == null ? Double.NaN : reader.logSum(query, 0, leftOut);
    double below = 0;
    LinePage page = table == null ? null : table.pageAt(query[0]);
    if (page != null) {
      logSum = page.logSum(query[0]);
      below = cdf ? page.below(query[0]) - leftOut / 2 : 0;
      if (leftOut > 0) {
        // Subtracting a larger share would magnify the table's error past the tolerance.
        double share = leftOut / Math.exp(logSum);
        logSum = share <= 0.25 ? logSum + Math.log(1 - share) : Double.NaN;
      }
    }
    sums.set(index, logSum, below, leftOut);
    return !Double.isNaN(logSum);
  }

  private void scan(double[] queries, int[] omitted, int[] pending, Backend backend, Sums sums) {
    SumSpec spec = tree.spec;
    int dimensions = tree.dimensions;
    double[] ordered = new double[pending.length * dimensions];
    double[] indices = new double[pending.length];
    for (int i = 0; i < pending.length; i++) {
      System.arraycopy(queries, pending[i] * dimensions, ordered, i * dimensions, dimensions);
      indices[i] = pending[i];
    }
    KdOrder.sort(ordered, indices, spec.units(), PairBatch.BLOCK_SIZE);
    int[] orderedOmitted = new int[pending.length];
    Arrays.setAll(orderedOmitted, i -> omitted[(int) indices[i]]);
    double[] means;
    double pairError = TileScan.PAIR_SHARE * spec.tolerance();
    try (PairKernel pairs = backend.prepare(tiles(), spec.kernel(), pairError)) {
      PairKernel heeding =
          (batch, partial) -> {
            backend.throwIfCancelled();
            pairs.addSums(batch, partial);
          };
      means = TileScan.meanProfiles(tree, heeding, ordered, orderedOmitted);
    }
    double logWeight = Math.log(tree.weight(0));
    for (int i = 0; i < pending.length; i++) {
      int index = (int) indices[i];
      double logSum = Math.log(means[i]) + logWeight;
      if (Double.isNaN(logSum)) {
        backend.throwIfCancelled();
        double[] query = Arrays.copyOfRange(ordered, i * dimensions, (i + 1) * dimensions);
        logSum = DensityWalk.logSum(tree, query, omitted[index]);
      }
      sums.set(index, logSum, 0, sums.leftOut(index));
      restoreOthers(omitted[index], sums, index);
    }
  }

  private Tiles tiles() {
    Tiles result = tiles;
    if (result == null) {
      double[] shares = Arrays.stream(tree.weights).map(w -> w / tree.weight(0)).toArray();
      result = new Tiles(tree.coordinates, shares, tree.spec.units());
      tiles = result;
    }
    return result;
  }
}
