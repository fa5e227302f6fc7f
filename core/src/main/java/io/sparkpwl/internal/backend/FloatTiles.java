package io.sparkpwl.internal.backend;

/** Tiles as the CPU's float loops read them. The last is filled up with samples of no weight. */
final class FloatTiles {
  // As in CentredPoints.
  final double[] centres;
  final double[] radii;

  /** The offsets from the centres: by tile, then by column, then by sample. */
  final float[] columns;

  final float[] weights;
  final double[] tileWeights;

  FloatTiles(Tiles tiles) {
    int dimensions = tiles.dimensions();
    CentredPoints centred =
        new CentredPoints(tiles.coordinates(), tiles.units(), tiles.count(), tiles::start);
    centres = centred.centres();
    radii = centred.radii();
    weights = new float[tiles.count() * Tiles.SIZE];
    columns = new float[weights.length * dimensions];
    tileWeights = new double[tiles.count()];
    for (int sample = 0; sample < tiles.weights().length; sample++) {
      int tile = sample / Tiles.SIZE;
      weights[sample] = (float) tiles.weights()[sample];
      tileWeights[tile] += tiles.weights()[sample];
      for (int k = 0; k < dimensions; k++) {
        columns[(tile * dimensions + k) * Tiles.SIZE + sample % Tiles.SIZE] =
            centred.offsets()[sample * dimensions + k];
      }
    }
  }
}
