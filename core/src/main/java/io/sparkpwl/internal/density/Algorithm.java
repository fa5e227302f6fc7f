package io.sparkpwl.internal.density;

import io.sparkpwl.internal.density.grid.GridLayout;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Locale;

/** How the bulk of the queries are summed. Each falls back on a direct sum where it must. */
public enum Algorithm {
  /** A smooth kernel on a line: {@link LineTable}. */
  TABLE,
  /** Any other sum on a line: {@link LineQuadrature}. */
  QUADRATURE,
  /** Many samples under the Gaussian, in 2-D to 4-D: {@link GaussianGrid}. */
  GRID,
  /** Anything else: {@link TileScan}. */
  TILES;

  /** The name that users see. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Algorithm choose(SumSpec spec, long samples) {
    if (spec.dimensions() == 1) {
      return spec.kernel().isSmooth() ? TABLE : QUADRATURE;
    }
    return GridLayout.suits(spec, samples) ? GRID : TILES;
  }
}
