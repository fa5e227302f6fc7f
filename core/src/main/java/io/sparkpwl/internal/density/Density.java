package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.samples.Samples;
import java.nio.DoubleBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fit with its samples, or with one part of them. Threads share it, and its tree is built when a
 * query first needs it.
 */
public final class Density implements Scorer {
  private static final long LEAST_GRID_BYTES = 64 << 20;

  private final DensityFit fit;
  private final Samples samples;
  private volatile @Nullable KernelSum kernelSum;

  /** {@code samples} are {@linkplain Samples#arrange arranged} already. */
  Density(DensityFit fit, Samples samples) {
    this.fit = fit;
    this.samples = samples;
  }

  /** Takes the samples over, and rearranges them. */
  public static Density of(DensityFit fit, Samples samples) {
    return new Density(fit, samples.arrange(fit.spec()));
  }

  /** The density that {@code parts}, of one fit, make together. */
  public static Density join(List<Density> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    DensityFit fit = parts.get(0).fit;
    int size = parts.stream().mapToInt(part -> part.samples.size()).sum();
    DoubleBuffer coordinates = DoubleBuffer.allocate(size * fit.spec().dimensions());
    DoubleBuffer weights = DoubleBuffer.allocate(size);
    for (Density part : parts) {
      coordinates.put(part.samples.coordinates());
      weights.put(part.samples.weights());
    }
    return of(fit, new Samples(coordinates.array(), weights.array()));
  }

  @Override
  public DensityFit fit() {
    return fit;
  }

  public Samples samples() {
    return samples;
  }

  public Algorithm algorithm() {
    return Algorithm.choose(fit.spec(), samples.size());
  }

  @Override
  public Sums sum(Queries queries, boolean cdf, Backend backend) {
    long sampleBytes = (long) samples.size() * (fit.spec().dimensions() + 1) * Double.BYTES;
    return sum(queries, cdf, backend, Math.max(LEAST_GRID_BYTES, sampleBytes));
  }

  /** As {@link #sum}, for one part of a density. A grid is only worth having over the whole. */
  public Sums sumAsPart(Queries queries, boolean cdf, Backend backend) {
    return sum(queries, cdf, backend, 0);
  }

  private Sums sum(Queries queries, boolean cdf, Backend backend, long gridBytes) {
    return DirectSum.suits(samples, queries)
        ? DirectSum.of(fit, samples, queries, cdf)
        : kernelSum(gridBytes).sumAll(queries, cdf, backend);
  }

  private KernelSum kernelSum(long gridBytes) {
    KernelSum built = kernelSum;
    if (built == null) {
      synchronized (this) {
        built = kernelSum;
        if (built == null) {
          built = new KernelSum(fit.spec(), samples, gridBytes);
          kernelSum = built;
        }
      }
    }
    return built;
  }
}
