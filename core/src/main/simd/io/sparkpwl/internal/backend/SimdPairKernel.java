package io.sparkpwl.internal.backend;

import org.jspecify.annotations.Nullable;

/**
 * The pair kernel with a lane for each query of a block. A block meets a tile in floats where their
 * size allows, and in doubles otherwise.
 *
 * <p>Each meeting takes two or more passes over a buffer that stays in the first-level cache. One
 * fused loop is slower: its chain of dependent steps is too long for the processor to overlap.
 */
final class SimdPairKernel implements PairKernel {
  private final Tiles tiles;
  private final DensityKernel kernel;
  private final double floatReach;
  private @Nullable FloatPairs floats;
  private @Nullable DoublePairs doubles;

  SimdPairKernel(Tiles tiles, DensityKernel kernel, double relativeError) {
    this.tiles = tiles;
    this.kernel = kernel;
    floatReach =
        FloatPairs.supports(kernel)
            ? CentredPoints.floatReach(kernel, tiles.dimensions(), relativeError)
            : -1;
  }

  @Override
  public void addSums(PairBatch batch, double[] sums) {
    CentredPoints centred = floatReach < 0 ? null : batch.centred(tiles.units());
    for (int number = 0; number < batch.blocks(); number++) {
      int first = batch.listStarts()[number];
      int end = batch.listStarts()[number + 1];
      if (first < end) {
        QueryLanes block = new QueryLanes(batch, number, tiles.dimensions(), centred);
        for (int i = first; i < end; i++) {
          addTile(block, batch.tiles()[i]);
        }
        block.addTo(sums);
      }
    }
  }

  private void addTile(QueryLanes block, int tile) {
    if (block.radius <= floatReach && block.radius + tiles.centred().radii()[tile] <= floatReach) {
      floats = floats == null ? new FloatPairs(tiles, kernel) : floats;
      floats.add(block, tile);
    } else {
      doubles = doubles == null ? new DoublePairs(tiles, kernel) : doubles;
      doubles.add(block, tile);
    }
  }
}
