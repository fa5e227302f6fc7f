package io.sparkpwl.internal.backend;

/** Every pair in doubles, straight from the kernel's definition. */
final class ScalarPairKernel implements PairKernel {
  private final Tiles tiles;
  private final DensityKernel kernel;
  private final double[] offsets;

  ScalarPairKernel(Tiles tiles, DensityKernel kernel) {
    this.tiles = tiles;
    this.kernel = kernel;
    this.offsets = new double[tiles.dimensions()];
  }

  @Override
  public void addSums(PairBatch batch, double[] sums) {
    for (int block = 0; block < batch.blocks(); block++) {
      for (int i = batch.listStarts()[block]; i < batch.listStarts()[block + 1]; i++) {
        int tile = batch.tiles()[i];
        add(batch, block, batch.masks()[i], tiles.start(tile), tiles.start(tile + 1), sums);
      }
    }
  }

  /** Adds the samples from {@code from} up to {@code to} for the masked queries of one block. */
  private void add(PairBatch batch, int block, int mask, int from, int to, double[] sums) {
    double[] queries = batch.queries();
    double[] samples = tiles.coordinates();
    double[] units = tiles.units();
    int dimensions = offsets.length;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int q = batch.blockStarts()[block] + Integer.numberOfTrailingZeros(rest);
      double sum = 0;
      for (int s = from; s < to; s++) {
        if (s != batch.omitted()[q]) {
          for (int k = 0; k < dimensions; k++) {
            offsets[k] = (queries[q * dimensions + k] - samples[s * dimensions + k]) / units[k];
          }
          sum += tiles.weights()[s] * kernel.at(offsets);
        }
      }
      sums[q] += sum;
    }
  }
}
