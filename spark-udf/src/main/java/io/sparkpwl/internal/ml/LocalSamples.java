package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.KernelSum;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An arranged block, ready to score. Threads share it; a group's tree is built on first use. */
final class LocalSamples implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final FittedGroups fit;
  final Block block;
  private final long gridBytes;

  /** Empty on the driver, which is where this is serialized. */
  private final ConcurrentHashMap<Integer, KernelSum> built = new ConcurrentHashMap<>();

  LocalSamples(FittedGroups fit, Block block, long gridBytes) {
    this.fit = fit;
    this.block = block;
    this.gridBytes = gridBytes;
  }

  /** Null if the block has no samples of the group. */
  @Nullable KernelSum kernelSum(int group) {
    KernelSum sum = built.get(group);
    Samples samples = sum == null ? block.samples().get(group) : null;
    return samples == null
        ? sum
        : built.computeIfAbsent(
            group, g -> new KernelSum(fit.groups.get(g).spec, samples, gridBytes));
  }

  Sums sum(Queries queries, boolean cdf, Backend backend) {
    long[] order = new long[queries.size()];
    Arrays.setAll(order, query -> (long) queries.group(query) << 32 | query);
    Arrays.sort(order);
    Sums sums = Sums.empty(queries.size());
    int dimensions = fit.dimensions();
    for (int from = 0, to = 0; from < order.length; from = to) {
      int group = (int) (order[from] >> 32);
      while (to < order.length && order[to] >> 32 == group) {
        to++;
      }
      KernelSum kernelSum = kernelSum(group);
      if (kernelSum != null) {
        double[] points = new double[(to - from) * dimensions];
        double[] ownWeights = new double[to - from];
        for (int i = 0; i < ownWeights.length; i++) {
          int query = (int) order[from + i];
          System.arraycopy(
              queries.values(), queries.point(query), points, i * dimensions, dimensions);
          ownWeights[i] = queries.ownWeight(query);
        }
        Sums ofGroup = kernelSum.sumAll(points, ownWeights, cdf, backend);
        for (int i = 0; i < ownWeights.length; i++) {
          sums.set((int) order[from + i], ofGroup, i);
        }
      }
    }
    return sums;
  }
}
