package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** One block's queries column by column, a lane for each. Spare lanes repeat the last query. */
final class QueryLanes {
  final double[] coordinates;
  final double[] sums = new double[BLOCK_SIZE];

  // As in CentredPoints; the radius is infinite if floats are not in use.
  final float[] offsets;
  final double[] centre;
  final double radius;

  private final int[] omitted;
  private final int first;
  private final int count;
  private int leastOmitted = Integer.MAX_VALUE;
  private int greatestOmitted = -1;

  QueryLanes(PairBatch batch, int block, int dimensions, @Nullable CentredPoints centred) {
    omitted = batch.omitted();
    first = batch.blockStarts()[block];
    count = batch.blockStarts()[block + 1] - first;
    coordinates = new double[dimensions * BLOCK_SIZE];
    offsets = new float[dimensions * BLOCK_SIZE];
    centre = new double[dimensions];
    radius = centred == null ? Double.POSITIVE_INFINITY : centred.radii()[block];
    if (centred != null) {
      System.arraycopy(centred.centres(), block * dimensions, centre, 0, dimensions);
    }
    for (int lane = 0; lane < BLOCK_SIZE; lane++) {
      int query = first + Math.min(lane, count - 1);
      for (int k = 0; k < dimensions; k++) {
        coordinates[k * BLOCK_SIZE + lane] = batch.queries()[query * dimensions + k];
        if (centred != null) {
          offsets[k * BLOCK_SIZE + lane] = centred.offsets()[query * dimensions + k];
        }
      }
      if (omitted[query] >= 0) {
        leastOmitted = Math.min(leastOmitted, omitted[query]);
        greatestOmitted = Math.max(greatestOmitted, omitted[query]);
      }
    }
  }

  /** Gives (sample − from) × BLOCK_SIZE + lane for each omitted sample in [from, to). */
  void forEachOmitted(int from, int to, IntConsumer action) {
    if (from <= greatestOmitted && leastOmitted < to) {
      for (int lane = 0; lane < count; lane++) {
        int sample = omitted[first + lane];
        if (from <= sample && sample < to) {
          action.accept((sample - from) * BLOCK_SIZE + lane);
        }
      }
    }
  }

  void addTo(double[] batchSums) {
    for (int lane = 0; lane < count; lane++) {
      batchSums[first + lane] += sums[lane];
    }
  }
}
