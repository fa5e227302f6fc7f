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
    int count = measure(tile, mask);
    int declined = sum(tile, count);
    if (++tilesSinceCarry == TILES_PER_CARRY) {
      carry();
    }
    return declined;
  }

  /** Fills the sizes, and returns the number of queries. */
  private int measure(int tile, int mask) {
    int count = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      meeting[count++] = Integer.numberOfTrailingZeros(rest);
    }
    boolean narrow = radius + tiles.radii[tile] <= reach;
    for (int k = 0; k < dimensions; k++) {
      double centre = tiles.centres[tile * dimensions + k];
      if (narrow) {
        FloatLoops.shift(
            centred, k * BLOCK_SIZE, (float) ((origin[k] - centre) * perUnit[k]), offsets);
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
    boolean omits = from <= greatestOmitted && leastOmitted < from + Tiles.SIZE;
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
    // Within a distance of 1, positions cost 2 × 3 (1 + both radii) roundings, and each column one.
    double sizeError =
        ROUNDING * (8 + 6 * Math.min(reach, radius + tiles.radii[tile]) + dimensions);
    if (kernel.isCompact()) {
      absoluteError += Tiles.SIZE * (double) Float.MIN_VALUE; // Weights may underflow.
    }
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
            sizes, (float) sizeError, weights, from, meeting, count, laneSums);
      }
      default -> {
        boolean squared = kernel == DensityKernel.QUARTIC;
        absoluteError += (squared ? 2 : 1) * sizeError * tiles.tileWeights[tile];
        FloatLoops.sumRamps(sizes, squared, weights, from, meeting, count, laneSums);
      }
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
