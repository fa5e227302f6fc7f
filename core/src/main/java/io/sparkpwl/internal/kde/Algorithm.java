package io.sparkpwl.internal.kde;

/** How the bulk of the queries are summed. Each falls back on a direct sum where it must. */
public enum Algorithm {
  /** A smooth kernel on a line: {@link LineTable}. */
  TABLE,
  /** Any other sum on a line: {@link LineQuadrature}. */
  QUADRATURE,
  /** Many samples under the 2-D Gaussian: {@link GaussianGrid}. */
  GRID,
  /** Anything else: {@link TileScan}. */
  TILES;

  public static Algorithm choose(Smoother smoother, long samples) {
    if (smoother.dimensions() == 1) {
      return smoother.kernel().isSmooth() ? TABLE : QUADRATURE;
    }
    return GridLayout.suits(smoother, samples) ? GRID : TILES;
  }
}
