package io.sparkpwl.testing;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.backend.Tiles;
import java.util.concurrent.CancellationException;

/** The best CPU backend, which also counts the pairs that it is given, and can be cancelled. */
public final class WatchedBackend implements Backend {
  private long pairs;
  private boolean cancelled;

  public long pairs() {
    return pairs;
  }

  public WatchedBackend cancel() {
    cancelled = true;
    return this;
  }

  @Override
  public String name() {
    return "watched";
  }

  @Override
  public TableKernel prepare(Lookup lookup) {
    throw new UnsupportedOperationException("a density needs no table kernel");
  }

  @Override
  public PairKernel prepare(Tiles tiles, DensityKernel kernel, double error) {
    PairKernel real = Backend.super.prepare(tiles, kernel, error);
    return (batch, sums) -> {
      pairs += batch.pairs();
      real.addSums(batch, sums);
    };
  }

  @Override
  public void throwIfCancelled() {
    if (cancelled) {
      throw new CancellationException();
    }
  }
}
