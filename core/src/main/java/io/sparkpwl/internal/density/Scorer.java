package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;

/** A density that can be asked for its sums, wherever its samples are. */
public interface Scorer {
  /** What turns the sums into scores. */
  DensityFit fit();

  /** The sums over all the samples; those for the cdf only if it is asked for. */
  Sums sum(Queries queries, boolean cdf, Backend backend);
}
