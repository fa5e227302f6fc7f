package io.sparkpwl.bench.kde;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import io.sparkpwl.internal.backend.Tiles;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Gaussian sums in 3-D on the Vector API's {@code EXP}, in floats. They are spared what the pair
 * kernel also does: any number of columns, centring, the underflow clamp and omitted samples.
 */
final class VectorExpLoops {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = FLOATS.length();

  /** Column by column. */
  private final float[][] queries;

  private final float[] samples;
  private final float[] weights;
  private final float[] pairs = new float[Tiles.SIZE * BLOCK_SIZE];

  VectorExpLoops(Tiles tiles, double[] points) {
    int dimensions = tiles.dimensions();
    queries = new float[dimensions][points.length / dimensions];
    for (int i = 0; i < points.length; i++) {
      queries[i % dimensions][i / dimensions] = (float) points[i];
    }
    samples = floats(tiles.coordinates());
    weights = floats(tiles.weights());
  }

  private static float[] floats(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < values.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }

  /** The obvious loop. */
  double[] fused() {
    float[] sums = new float[queries[0].length];
    for (int query = 0; query < sums.length; query += LANES) {
      fused(query, sums);
    }
    return doubles(sums);
  }

  private void fused(int query, float[] sums) {
    FloatVector x = FloatVector.fromArray(FLOATS, queries[0], query);
    FloatVector y = FloatVector.fromArray(FLOATS, queries[1], query);
    FloatVector z = FloatVector.fromArray(FLOATS, queries[2], query);
    FloatVector sum = FloatVector.zero(FLOATS);
    for (int sample = 0; sample < weights.length; sample++) {
      sum = addTerm(sum, square(x, y, z, sample), sample);
    }
    sum.intoArray(sums, query);
  }

  /** The pair kernel's own loops: a block's distances to a tile, and then their exponentials. */
  double[] twoPasses() {
    float[] sums = new float[queries[0].length];
    for (int block = 0; block < sums.length; block += BLOCK_SIZE) {
      for (int from = 0; from < weights.length; from += Tiles.SIZE) {
        squares(block, from);
        addTerms(block, from, sums);
      }
    }
    return doubles(sums);
  }

  private void squares(int block, int from) {
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      FloatVector x = FloatVector.fromArray(FLOATS, queries[0], block + lane);
      FloatVector y = FloatVector.fromArray(FLOATS, queries[1], block + lane);
      FloatVector z = FloatVector.fromArray(FLOATS, queries[2], block + lane);
      for (int s = 0; s < Tiles.SIZE; s++) {
        square(x, y, z, from + s).intoArray(pairs, s * BLOCK_SIZE + lane);
      }
    }
  }

  private void addTerms(int block, int from, float[] sums) {
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      FloatVector sum = FloatVector.fromArray(FLOATS, sums, block + lane);
      for (int s = 0; s < Tiles.SIZE; s++) {
        sum = addTerm(sum, FloatVector.fromArray(FLOATS, pairs, s * BLOCK_SIZE + lane), from + s);
      }
      sum.intoArray(sums, block + lane);
    }
  }

  private FloatVector square(FloatVector x, FloatVector y, FloatVector z, int sample) {
    FloatVector dx = x.sub(samples[3 * sample]);
    FloatVector dy = y.sub(samples[3 * sample + 1]);
    FloatVector dz = z.sub(samples[3 * sample + 2]);
    return dz.fma(dz, dy.fma(dy, dx.mul(dx)));
  }

  private FloatVector addTerm(FloatVector sum, FloatVector square, int sample) {
    FloatVector weight = FloatVector.broadcast(FLOATS, weights[sample]);
    return square.mul(-0.5f).lanewise(VectorOperators.EXP).fma(weight, sum);
  }

  private static double[] doubles(float[] values) {
    double[] doubles = new double[values.length];
    Arrays.setAll(doubles, i -> values[i]);
    return doubles;
  }
}
