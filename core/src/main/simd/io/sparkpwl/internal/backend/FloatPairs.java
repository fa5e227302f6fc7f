package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.FloatLoops.LANES;
import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import java.util.Arrays;

/** One block against its tiles in floats, with an account of what their rounding may cost. */
final class FloatPairs {
  private static final float LOG2_E = (float) (1 / Math.log(2));
  private static final double ROUNDING = 0x1p-24;

  /** With these, a sum takes under 64 roundings before it is carried into a double. */
  private static final int TILES_PER_CARRY = Math.min(16, LANES);

  private static final double SUM_ERROR = 64 * ROUNDING;

  /** Beside a wider tile, a compact kernel reaches too few samples for floats to be accurate. */
  private static final double COMPACT_REACH = 4;

  /** The block's sums so far, to which the caller may add. */
  final double[] blockSums = new double[BLOCK_SIZE];

  private final FloatTiles tiles;
  private final DensityKernel kernel;
  private final int dimensions;
  private final double[] perUnit;
  private final double reach;
  private final double relativeError;
  private final boolean rampsInPlane;

  /** What an error in a size costs a compact kernel's profile. The tophat declines such pairs. */
  private final double slope;

  // The block, and its first query's number.
  private final double[] queries;
  private final int[] omitted = new int[BLOCK_SIZE];
  private int first;
  private int size;
  private int leastOmitted;
  private int greatestOmitted;

  // The block as floats about its middle query, column by column, and the longest such offset.
  private final double[] origin;
  private final float[] centred;
  private double radius;

  /** The queries that meet the tile in hand, by their numbers in the block. */
  private final int[] meeting = new int[BLOCK_SIZE];

  /** The queries' offsets from the tile's centre, column by column. */
  private final float[] offsets;

  /** For each of them and then each sample, the pair's size. */
  private final float[] sizes = new float[BLOCK_SIZE * Tiles.SIZE];

  /** A vector for each query of the block. */
  private final float[] laneSums = new float[BLOCK_SIZE * LANES];

  private int tilesSinceCarry;

  /** A compact kernel's error is absolute. This bounds it for any query of the block. */
  private double absoluteError;

  FloatPairs(Tiles tiles, DensityKernel kernel, double relativeError) {
    this.tiles = tiles.floats();
    this.kernel = kernel;
    this.relativeError = relativeError;
    dimensions = tiles.dimensions();
    perUnit = Arrays.stream(tiles.units()).map(unit -> 1 / unit).toArray();
    reach = reach(kernel, dimensions, relativeError);
    rampsInPlane =
        dimensions == 2
            && (kernel == DensityKernel.EPANECHNIKOV || kernel == DensityKernel.QUARTIC);
    slope = kernel == DensityKernel.TOPHAT ? 0 : kernel == DensityKernel.QUARTIC ? 2 : 1;
    queries = new double[BLOCK_SIZE * dimensions];
    origin = new double[dimensions];
    centred = new float[BLOCK_SIZE * dimensions];
    offsets = new float[BLOCK_SIZE * dimensions];
  }

  /** The greatest radius of a tile for floats; negative if they never serve. */
  static double reach(DensityKernel kernel, int dimensions, double relativeError) {
    return switch (kernel) {
      case GAUSSIAN, EXPONENTIAL, CAUCHY ->
          CentredPoints.floatReach(kernel, dimensions, relativeError);
      case TOPHAT, EPANECHNIKOV, QUARTIC, LINEAR ->
          relativeError > 1.5 * SUM_ERROR ? COMPACT_REACH : -1;
      default -> -1;
    };
  }

  void start(PairBatch batch, int block) {
    first = batch.blockStarts()[block];
    size = batch.blockStarts()[block + 1] - first;
    System.arraycopy(batch.queries(), first * dimensions, queries, 0, size * dimensions);
    System.arraycopy(batch.omitted(), first, omitted, 0, size);
    Arrays.fill(blockSums, 0);
    absoluteError = 0;
    System.arraycopy(queries, size / 2 * dimensions, origin, 0, dimensions);
    leastOmitted = Integer.MAX_VALUE;
    greatestOmitted = -1;
    double longest = 0;
    for (int query = 0; query < size; query++) {
      double square = 0;
      for (int k = 0; k < dimensions; k++) {
        double offset = (queries[query * dimensions + k] - origin[k]) * perUnit[k];
        centred[k * BLOCK_SIZE + query] = (float) offset;
        square += offset * offset;
      }
      longest = Math.max(longest, square);
      leastOmitted = Math.min(leastOmitted, omitted[query]);
      greatestOmitted = Math.max(greatestOmitted, omitted[query]);
    }
    radius = Math.sqrt(longest);
  }

  /** Adds a tile for the queries in the mask, and returns those for which it cannot. */
  int add(int tile, int mask) {
    if (!(tiles.radii[tile] <= reach)) {
      return mask;
    }
    if (kernel.isCompact()) {
      absoluteError += Tiles.SIZE * (double) Float.MIN_VALUE; // Weights may underflow.
      absoluteError += slope * sizeError(tile) * tiles.tileWeights[tile];
    }
    if (rampsInPlane && isNarrow(tile) && !mayOmit(tile)) {
      addInPlane(tile, mask);
      return 0;
    }
    int declined = sum(tile, measure(tile, mask));
    if (++tilesSinceCarry == TILES_PER_CARRY) {
      carry();
    }
    return declined;
  }

  private void addInPlane(int tile, int mask) {
    float shiftX = shift(tile, 0);
    float shiftY = shift(tile, 1);
    int count = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      int query = Integer.numberOfTrailingZeros(rest);
      offsets[count] = centred[query] + shiftX;
      offsets[BLOCK_SIZE + count] = centred[BLOCK_SIZE + query] + shiftY;
      meeting[count++] = query;
    }
    boolean squared = kernel == DensityKernel.QUARTIC;
    for (int lane = 0; lane < count; lane += LANES) {
      FloatLoops.sumRampsInPlane(
          offsets, lane, squared, tiles.columns, tiles.weights, tile * Tiles.SIZE, sizes);
    }
    for (int i = 0; i < count; i++) {
      blockSums[meeting[i]] += sizes[i];
    }
  }

  /** Whether floats are accurate for the whole block's offsets from the tile's centre. */
  private boolean isNarrow(int tile) {
    return radius + tiles.radii[tile] <= reach;
  }

  private boolean mayOmit(int tile) {
    return tile * Tiles.SIZE <= greatestOmitted && leastOmitted < (tile + 1) * Tiles.SIZE;
  }

  private float shift(int tile, int k) {
    return (float) ((origin[k] - tiles.centres[tile * dimensions + k]) * perUnit[k]);
  }

  /**
   * Within a distance of 1, positions cost 2 × 3 (1 + both radii) roundings, and each column one.
   */
  private double sizeError(int tile) {
    return ROUNDING * (8 + 6 * (isNarrow(tile) ? radius + tiles.radii[tile] : reach) + dimensions);
  }

  /** Fills the sizes, and returns the number of queries. */
  private int measure(int tile, int mask) {
    int count = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      meeting[count++] = Integer.numberOfTrailingZeros(rest);
    }
    for (int k = 0; k < dimensions; k++) {
      double centre = tiles.centres[tile * dimensions + k];
      if (isNarrow(tile)) {
        FloatLoops.shift(centred, k * BLOCK_SIZE, shift(tile, k), offsets);
      } else {
        for (int i = 0; i < count; i++) {
          double query = queries[meeting[i] * dimensions + k];
          offsets[k * BLOCK_SIZE + meeting[i]] = (float) ((query - centre) * perUnit[k]);
        }
      }
    }
    int from = tile * Tiles.SIZE;
    if (kernel.isProduct()) {
      FloatLoops.products(
          offsets, meeting, count, dimensions, tiles.columns, from * dimensions, sizes);
    } else {
      FloatLoops.squares(
          offsets, meeting, count, dimensions, tiles.columns, from * dimensions, sizes);
    }
    boolean omits = mayOmit(tile);
    for (int i = 0; omits && i < count; i++) {
      int sample = omitted[meeting[i]] - from;
      if (sample >= 0 && sample < Tiles.SIZE) {
        sizes[i * Tiles.SIZE + sample] = Float.POSITIVE_INFINITY;
      }
    }
    return count;
  }

  private int sum(int tile, int count) {
    float[] weights = tiles.weights;
    int from = tile * Tiles.SIZE;
    if (kernel == DensityKernel.EXPONENTIAL || kernel == DensityKernel.LINEAR) {
      FloatLoops.roots(sizes, count);
    }
    switch (kernel) {
      case GAUSSIAN ->
          FloatLoops.sumExponentials(sizes, LOG2_E / 2, weights, from, meeting, count, laneSums);
      case EXPONENTIAL ->
          FloatLoops.sumExponentials(sizes, LOG2_E, weights, from, meeting, count, laneSums);
      case CAUCHY -> FloatLoops.sumReciprocals(sizes, weights, from, meeting, count, laneSums);
      case TOPHAT -> {
        return FloatLoops.sumSteps(
            sizes, (float) sizeError(tile), weights, from, meeting, count, laneSums);
      }
      default ->
          FloatLoops.sumRamps(
              sizes, kernel == DensityKernel.QUARTIC, weights, from, meeting, count, laneSums);
    }
    return 0;
  }

  private void carry() {
    for (int query = 0; query < size; query++) {
      double sum = 0;
      for (int lane = 0; lane < LANES; lane++) {
        sum += laneSums[query * LANES + lane];
      }
      blockSums[query] += sum;
    }
    Arrays.fill(laneSums, 0);
    tilesSinceCarry = 0;
  }

  /** Adds the sums that are accurate enough to the batch's, and returns a mask of the others. */
  int finish(double[] sums) {
    carry();
    int left = 0;
    for (int query = 0; query < size; query++) {
      double total = sums[first + query] + blockSums[query];
      if (absoluteError == 0
          || absoluteError <= (relativeError - SUM_ERROR) * (total - absoluteError)) {
        sums[first + query] = total;
      } else {
        left |= 1 << query;
      }
    }
    return left;
  }
}
