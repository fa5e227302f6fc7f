package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static io.sparkpwl.internal.backend.Tiles.SIZE;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Queries against a tile in doubles, for any kernel: a pass for each column, then the profile. */
final class DoublePairs {
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = DOUBLES.length();

  /** Within {@link PairKernel#UNDERFLOW}, and short of the slow path of the library's EXP. */
  private static final double LEAST_EXPONENT = -100;

  private final Tiles tiles;
  private final DensityKernel kernel;
  private final int dimensions;

  /** For each query and then each sample: first the pair's size, and then its profile. */
  private final double[] pairs = new double[BLOCK_SIZE * SIZE];

  /** The queries that meet the tile in hand, by their numbers in the batch. */
  private final int[] meeting = new int[BLOCK_SIZE];

  private int count;

  // One of the tile's columns, and its weights. A short tile is filled up with no weight.
  private final double[] column = new double[SIZE];
  private final double[] weights = new double[SIZE];

  DoublePairs(Tiles tiles, DensityKernel kernel) {
    this.tiles = tiles;
    this.kernel = kernel;
    dimensions = tiles.dimensions();
  }

  /** Of the product kernels, only Cauchy has a loop here. */
  static boolean supports(DensityKernel kernel) {
    return !kernel.isProduct() || kernel == DensityKernel.CAUCHY;
  }

  /**
   * Adds a tile for the masked queries of the block that starts at query {@code first}, and whose
   * sums start at {@code sums[at]}.
   */
  void add(PairBatch batch, int first, int tile, int mask, double[] sums, int at) {
    int from = tiles.start(tile);
    int samples = tiles.start(tile + 1) - from;
    count = 0;
    for (int rest = mask; rest != 0; rest &= rest - 1) {
      meeting[count++] = first + Integer.numberOfTrailingZeros(rest);
    }
    Arrays.fill(pairs, 0, count * SIZE, kernel.isProduct() ? 1 : 0);
    for (int k = 0; k < dimensions; k++) {
      for (int s = 0; s < samples; s++) {
        column[s] = tiles.coordinates()[(from + s) * dimensions + k];
      }
      addColumn(batch.queries(), k);
    }
    profiles();
    System.arraycopy(tiles.weights(), from, weights, 0, samples);
    Arrays.fill(weights, samples, SIZE, 0);
    for (int i = 0; i < count; i++) {
      int omitted = batch.omitted()[meeting[i]] - from;
      if (omitted >= 0 && omitted < samples) {
        pairs[i * SIZE + omitted] = 0;
      }
      sums[at + meeting[i] - first] += sum(i * SIZE);
    }
  }

  private void addColumn(double[] queries, int k) {
    double unit = tiles.units()[k];
    double perUnit = 1 / unit;
    for (int i = 0; i < count; i++) {
      double query = queries[meeting[i] * dimensions + k];
      if (kernel.isProduct()) {
        multiplyCauchy(query, perUnit, i * SIZE);
      } else if (kernel.isCompact()) {
        addSquaresAsDefined(query, unit, i * SIZE);
      } else {
        addSquares(query, perUnit, i * SIZE);
      }
    }
  }

  private void profiles() {
    switch (kernel) {
      case GAUSSIAN -> exponentials(-0.5);
      case EXPONENTIAL -> {
        roots();
        exponentials(-1);
      }
      case TOPHAT -> steps();
      case EPANECHNIKOV -> ramps();
      case QUARTIC -> {
        ramps();
        squares();
      }
      case LINEAR -> {
        roots();
        ramps();
      }
      case COSINE -> {
        roots();
        ramps();
        quarterSines();
      }
      case CAUCHY -> reciprocals();
      default -> {
        for (int at = 0; at < count * SIZE; at++) {
          pairs[at] = kernel.profile(Math.sqrt(pairs[at]));
        }
      }
    }
  }

  private void addSquares(double query, double perUnit, int at) {
    for (int s = 0; s < SIZE; s += LANES) {
      DoubleVector x = fromArray(DOUBLES, column, s).sub(query).mul(perUnit);
      x.fma(x, fromArray(DOUBLES, pairs, at + s)).intoArray(pairs, at + s);
    }
  }

  /** With the roundings of {@link DensityKernel#at}. */
  private void addSquaresAsDefined(double query, double unit, int at) {
    for (int s = 0; s < SIZE; s += LANES) {
      DoubleVector x = fromArray(DOUBLES, column, s).sub(query).div(unit);
      x.mul(x).add(fromArray(DOUBLES, pairs, at + s)).intoArray(pairs, at + s);
    }
  }

  private void multiplyCauchy(double query, double perUnit, int at) {
    for (int s = 0; s < SIZE; s += LANES) {
      DoubleVector x = fromArray(DOUBLES, column, s).sub(query).mul(perUnit);
      x.fma(x, broadcast(DOUBLES, 1.0))
          .mul(fromArray(DOUBLES, pairs, at + s))
          .intoArray(pairs, at + s);
    }
  }

  private void roots() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      fromArray(DOUBLES, pairs, at).sqrt().intoArray(pairs, at);
    }
  }

  private void exponentials(double factor) {
    for (int at = 0; at < count * SIZE; at += LANES) {
      DoubleVector x = fromArray(DOUBLES, pairs, at).mul(factor);
      x.blend(LEAST_EXPONENT, x.lt(LEAST_EXPONENT))
          .lanewise(VectorOperators.EXP)
          .intoArray(pairs, at);
    }
  }

  private void steps() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      broadcast(DOUBLES, 0.0).blend(1, fromArray(DOUBLES, pairs, at).lt(1)).intoArray(pairs, at);
    }
  }

  private void ramps() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      DoubleVector x = fromArray(DOUBLES, pairs, at);
      broadcast(DOUBLES, 0.0).blend(broadcast(DOUBLES, 1.0).sub(x), x.lt(1)).intoArray(pairs, at);
    }
  }

  private void squares() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      DoubleVector x = fromArray(DOUBLES, pairs, at);
      x.mul(x).intoArray(pairs, at);
    }
  }

  private void quarterSines() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      fromArray(DOUBLES, pairs, at)
          .mul(Math.PI / 2)
          .lanewise(VectorOperators.SIN)
          .intoArray(pairs, at);
    }
  }

  private void reciprocals() {
    for (int at = 0; at < count * SIZE; at += LANES) {
      broadcast(DOUBLES, 1.0).div(fromArray(DOUBLES, pairs, at)).intoArray(pairs, at);
    }
  }

  private double sum(int at) {
    DoubleVector sum = DoubleVector.zero(DOUBLES);
    for (int s = 0; s < SIZE; s += LANES) {
      sum = fromArray(DOUBLES, pairs, at + s).fma(fromArray(DOUBLES, weights, s), sum);
    }
    return sum.reduceLanes(VectorOperators.ADD);
  }
}
