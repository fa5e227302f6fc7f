package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.Backend;

/** A density that can be asked for its sums, wherever its samples are. */
public interface Scorer {
  /** What turns the sums into scores. */
  DensityFit fit();

  /** The sums over the samples themselves, at queries in the kernel's coordinates. */
  Sums sum(Queries queries, boolean cdf, Backend backend);

  /** As {@link #sum}, over the samples' images too. */
  default Sums sumWithImages(Queries queries, boolean cdf, Backend backend) {
    Sums sums = sum(queries, cdf, backend);
    if (!fit().geometry().imageAxes().isEmpty()) {
      new ImageSums(this, queries, sums, cdf, backend).addAll();
    }
    return sums;
  }

  /** The whole sums at queries in the user's coordinates; for the cdf only if it is asked for. */
  default Sums score(Queries queries, boolean cdf, Backend backend) {
    return fit().geometry().isPlain()
        ? sum(queries, cdf, backend)
        : MappedSums.of(this, queries, cdf, backend);
  }
}
