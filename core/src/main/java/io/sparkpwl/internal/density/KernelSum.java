package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.density.grid.GaussianGrid;
import io.sparkpwl.internal.density.grid.GridLayout;
import io.sparkpwl.internal.density.grid.GridSums;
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
import io.sparkpwl.internal.density.tiles.TiledTree;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sums a kernel over one set of samples, by the fastest path that keeps the tolerance for each
 * query. Threads share it.
 *
 * <p>A query may have an <em>own weight</em>, for a leave-one-out score. If a sample at the query's
 * very point has that much weight, it is left out of the query's {@link Sums}.
 */
public final class KernelSum {
  private static final int FEW_QUERIES = 4;
  private static final int QUERIES_PER_CHECK = 256;

  private final SampleTree tree;
  private final @Nullable LineQuadrature quadrature;
  private final @Nullable LineTable table;
  private final long gridBytes;
  private volatile @Nullable GaussianGrid grid;
  private volatile @Nullable TiledTree tiled;

  /**
   * @param samples at least one, {@linkplain Samples#arrange arranged}
   * @param gridBytes the most that a grid's sums may take
   */
  public KernelSum(SumSpec spec, Samples samples, long gridBytes) {
    tree = new SampleTree(spec, samples);
    Algorithm algorithm = Algorithm.choose(spec, samples.size());
    quadrature = spec.dimensions() == 1 ? new LineQuadrature(tree) : null;
    table =
        quadrature != null && algorithm == Algorithm.TABLE ? new LineTable(tree, quadrature) : null;
    this.gridBytes = algorithm == Algorithm.GRID ? gridBytes : 0;
  }

  /**
   * Sets {@code sums} at {@code index} for one finite query, with neither a grid nor tiles; the cdf
   * only if it is asked for.
   */
  public void sumOne(double[] query, double ownWeight, boolean cdf, Sums sums, int index) {
    int omitted = ownSample(query, ownWeight);
    double leftOut = omitted < 0 ? 0 : ownWeight;
    if (!lookUp(query[0], leftOut, cdf, sums, index)) {
      walk(query, omitted, leftOut, cdf, sums, index);
      restoreOthers(omitted, sums, index);
    }
  }

  public Sums sumAll(Queries all, boolean cdf, Backend backend) {
    if (all.ownPoints() != null) {
      return sumApart(all, cdf, backend);
    }
    double[] queries = all.points();
    double[] ownWeights = all.ownWeights();
    int dimensions = tree.dimensions;
    int count = ownWeights.length;
    Sums sums = Sums.empty(count);
    double[] query = new double[dimensions];
    int[] omitted = new int[count];
    double[] leftOut = new double[count];
    for (int index = 0; index < count; index++) {
      for (int k = 0; k < dimensions; k++) {
        query[k] = queries[index * dimensions + k];
      }
      if (index % QUERIES_PER_CHECK == 0) {
        backend.throwIfCancelled();
      }
      if (dimensions == 1) {
        sumOne(query, ownWeights[index], cdf, sums, index);
      } else {
        omitted[index] = ownSample(query, ownWeights[index]);
        leftOut[index] = omitted[index] < 0 ? 0 : ownWeights[index];
      }
    }
    if (dimensions > 1) {
      int[] pending =
          gridBytes > 0
              ? sums.setFromGrid(grid(backend), all, leftOut, backend)
              : IntStream.range(0, count).toArray();
      if (pending.length > 0) {
        scan(all, omitted, leftOut, pending, backend, sums);
      }
    }
    return sums;
  }

  /** For queries whose own rows lie elsewhere, as those of images do. */
  private Sums sumApart(Queries queries, boolean cdf, Backend backend) {
    Sums sums = Sums.empty(queries.size());
    double[] query = new double[tree.dimensions];
    double[] own = new double[tree.dimensions];
    for (int index = 0; index < queries.size(); index++) {
      backend.throwIfCancelled();
      queries.copyPoint(index, query);
      queries.copyOwnPoint(index, own);
      int omitted = ownSample(own, queries.ownWeights()[index]);
      walk(query, omitted, 0, cdf, sums, index);
      if (omitted >= 0) {
        double others = tree.weights[omitted] - queries.ownWeights()[index];
        double offset = (query[0] - own[0]) / tree.spec.units()[0];
        double logProfile = tree.spec.logProfile(query, own, 0, new double[own.length]);
        sums.set(
            index,
            Sums.logOfSum(sums.logSum(index), Math.log(others) + logProfile),
            sums.below(index) + others * tree.spec.kernel().cdf(offset),
            0);
      }
    }
    return sums;
  }

  private void walk(
      double[] query, int omitted, double leftOut, boolean cdf, Sums sums, int index) {
    double below =
        cdf && quadrature != null ? CdfWalk.below(tree, quadrature, query[0], omitted) : 0;
    double logSum =
        quadrature == null
            ? DensityWalk.logSum(tree, query, omitted)
            : LineWalk.logSum(tree, quadrature, query[0], omitted);
    sums.set(index, logSum, below, leftOut);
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

  /** Answers from the table, if there is one that covers the query. */
  private boolean lookUp(double query, double leftOut, boolean cdf, Sums sums, int index) {
    LinePage page = table == null ? null : table.pageAt(query);
    if (page == null) {
      return false;
    }
    double logSum = page.logSum(query);
    if (leftOut > 0) {
      // Subtracting a larger share would magnify the table's error past the tolerance.
      double share = leftOut / Math.exp(logSum);
      logSum = share <= 0.25 ? logSum + Math.log(1 - share) : Double.NaN;
    }
    sums.set(index, logSum, cdf ? page.below(query) - leftOut / 2 : 0, leftOut);
    return !Double.isNaN(logSum);
  }

  private GaussianGrid grid(Backend backend) {
    GaussianGrid built = grid;
    return built != null ? built : buildGrid(backend);
  }

  private synchronized GaussianGrid buildGrid(Backend backend) {
    GaussianGrid built = grid;
    if (built == null) {
      Samples samples = new Samples(tree.coordinates, tree.weights);
      PageCounts counts = PageCounts.of(tree.spec, samples);
      GridLayout layout = GridLayout.choose(tree.spec, counts, samples.size(), gridBytes);
      built = new GaussianGrid(new GridSums(layout, samples, tree.weight(0), backend));
      grid = built;
    }
    return built;
  }

  private void scan(
      Queries queries, int[] omitted, double[] leftOut, int[] pending, Backend backend, Sums sums) {
    SumSpec spec = tree.spec;
    int dimensions = tree.dimensions;
    double[] ordered = new double[pending.length * dimensions];
    double[] indices = new double[pending.length];
    for (int i = 0; i < pending.length; i++) {
      System.arraycopy(
          queries.points(), pending[i] * dimensions, ordered, i * dimensions, dimensions);
      indices[i] = pending[i];
    }
    KdOrder.sort(ordered, indices, spec.units(), PairBatch.BLOCK_SIZE);
    int[] orderedOmitted = new int[pending.length];
    Arrays.setAll(orderedOmitted, i -> omitted[(int) indices[i]]);
    // A few queries do not repay a journey to a device.
    Backend summing = pending.length < FEW_QUERIES ? CpuBackends.best() : backend;
    double[] floors = Arrays.stream(indices).map(index -> queries.floor((int) index)).toArray();
    double[] means =
        TileScan.meanProfiles(
            tiled(), ordered, orderedOmitted, floors, summing, backend::throwIfCancelled);
    double logWeight = Math.log(tree.weight(0));
    for (int i = 0; i < pending.length; i++) {
      int index = (int) indices[i];
      double logSum = Math.log(means[i]) + logWeight;
      if (Double.isNaN(logSum)) {
        backend.throwIfCancelled();
        double[] query = Arrays.copyOfRange(ordered, i * dimensions, (i + 1) * dimensions);
        logSum = DensityWalk.logSum(tree, query, omitted[index]);
      }
      sums.set(index, logSum, 0, leftOut[index]);
      restoreOthers(omitted[index], sums, index);
    }
  }

  private TiledTree tiled() {
    TiledTree result = tiled;
    if (result == null) {
      result = new TiledTree(tree);
      tiled = result;
    }
    return result;
  }
}
