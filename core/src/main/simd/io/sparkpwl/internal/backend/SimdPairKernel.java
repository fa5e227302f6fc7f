package io.sparkpwl.internal.backend;

import org.jspecify.annotations.Nullable;

/**
 * The pair kernel with a lane for each sample of a tile. Queries meet a tile in floats where that
 * is accurate, and in doubles otherwise.
 *
 * <p>Each meeting takes two or more passes over a buffer that stays in the first-level cache. One
 * fused loop is slower: its chain of dependent steps is too long for the processor to overlap.
 */
final class SimdPairKernel implements PairKernel {
  private final Tiles tiles;
  private final DensityKernel kernel;
  private final @Nullable FloatPairs floats;
  private @Nullable DoublePairs doubles;

  SimdPairKernel(Tiles tiles, DensityKernel kernel, double relativeError) {
    this.tiles = tiles;
    this.kernel = kernel;
    floats =
        FloatPairs.reach(kernel, tiles.dimensions(), relativeError) < 0
            ? null
            : new FloatPairs(tiles, kernel, relativeError);
  }

  @Override
  public void addSums(PairBatch batch, double[] sums) {
    for (int block = 0; block < batch.blocks(); block++) {
      if (batch.listStarts()[block] < batch.listStarts()[block + 1]) {
        addBlock(batch, block, sums);
      }
    }
  }

  private void addBlock(PairBatch batch, int block, double[] sums) {
    int first = batch.blockStarts()[block];
    int from = batch.listStarts()[block];
    int to = batch.listStarts()[block + 1];
    int left = PairBatch.ALL;
    if (floats != null) {
      floats.start(batch, block);
      for (int i = from; i < to; i++) {
        int declined = floats.add(batch.tiles()[i], batch.masks()[i]);
        if (declined != 0) {
          doubles().add(batch, first, batch.tiles()[i], declined, floats.blockSums, 0);
        }
      }
      left = floats.finish(sums);
    }
    for (int i = from; left != 0 && i < to; i++) {
      if ((batch.masks()[i] & left) != 0) {
        doubles().add(batch, first, batch.tiles()[i], batch.masks()[i] & left, sums, first);
      }
    }
  }

  private DoublePairs doubles() {
    if (doubles == null) {
      doubles = new DoublePairs(tiles, kernel);
    }
    return doubles;
  }
}
