package io.sparkpwl.internal.backend;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** A block against a tile in doubles, for any kernel: a pass for each column, then the profile. */
final class DoublePairs {
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = DOUBLES.length();

  /** Within {@link PairKernel#UNDERFLOW}, and short of the slow path of the library's EXP. */
  private static final double LEAST_EXPONENT = -100;

  private final Tiles tiles;
  private final DensityKernel kernel;
  private final int dimensions;

  /** For each sample and then lane: first the distance in some form, and then the profile. */
  private final double[] pairs = new double[Tiles.SIZE * BLOCK_SIZE];

  // The tile in hand: its first sample, and its number of samples.
  private int from;
  private int count;

  DoublePairs(Tiles tiles, DensityKernel kernel) {
    this.tiles = tiles;
    this.kernel = kernel;
    dimensions = tiles.dimensions();
  }

  /** Of the product kernels, only Cauchy has a loop here. */
  static boolean supports(DensityKernel kernel) {
    return !kernel.isProduct() || kernel == DensityKernel.CAUCHY;
  }

  void add(QueryLanes block, int tile) {
    from = tiles.start(tile);
    count = tiles.start(tile + 1) - from;
    Arrays.fill(pairs, 0, count * BLOCK_SIZE, kernel.isProduct() ? 1 : 0);
    for (int k = 0; k < dimensions; k++) {
      if (kernel.isProduct()) {
        multiplyCauchy(block.coordinates, k);
      } else if (kernel.isCompact()) {
        addSquaresAsDefined(block.coordinates, k);
      } else {
        addSquares(block.coordinates, k);
      }
    }
    profiles();
    block.forEachOmitted(from, from + count, pair -> pairs[pair] = 0);
    sum(block.sums);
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
        for (int at = 0; at < count * BLOCK_SIZE; at++) {
          pairs[at] = kernel.profile(Math.sqrt(pairs[at]));
        }
      }
    }
  }

  private void addSquares(double[] queries, int k) {
    double perUnit = 1 / tiles.units()[k];
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      DoubleVector query = fromArray(DOUBLES, queries, k * BLOCK_SIZE + lane);
      for (int s = 0; s < count; s++) {
        DoubleVector x = query.sub(sample(s, k)).mul(perUnit);
        x.fma(x, fromArray(DOUBLES, pairs, s * BLOCK_SIZE + lane))
            .intoArray(pairs, s * BLOCK_SIZE + lane);
      }
    }
  }

  /** With the roundings of {@link DensityKernel#at}. */
  private void addSquaresAsDefined(double[] queries, int k) {
    double unit = tiles.units()[k];
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      DoubleVector query = fromArray(DOUBLES, queries, k * BLOCK_SIZE + lane);
      for (int s = 0; s < count; s++) {
        DoubleVector x = query.sub(sample(s, k)).div(unit);
        x.mul(x)
            .add(fromArray(DOUBLES, pairs, s * BLOCK_SIZE + lane))
            .intoArray(pairs, s * BLOCK_SIZE + lane);
      }
    }
  }

  private void multiplyCauchy(double[] queries, int k) {
    double perUnit = 1 / tiles.units()[k];
    for (int lane = 0; lane < BLOCK_SIZE; lane += LANES) {
      DoubleVector query = fromArray(DOUBLES, queries, k * BLOCK_SIZE + lane);
      for (int s = 0; s < count; s++) {
        DoubleVector x = query.sub(sample(s, k)).mul(perUnit);
        DoubleVector product =
            x.fma(x, broadcast(DOUBLES, 1.0)).mul(fromArray(DOUBLES, pairs, s * BLOCK_SIZE + lane));
        product.intoArray(pairs, s * BLOCK_SIZE + lane);
      }
    }
  }

  private void roots() {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      fromArray(DOUBLES, pairs, at).sqrt().intoArray(pairs, at);
    }
  }

  private void exponentials(double factor) {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      DoubleVector x = fromArray(DOUBLES, pairs, at).mul(factor);
      x.blend(LEAST_EXPONENT, x.lt(LEAST_EXPONENT))
          .lanewise(VectorOperators.EXP)
          .intoArray(pairs, at);
    }
  }

  private void steps() {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      broadcast(DOUBLES, 0.0).blend(1, fromArray(DOUBLES, pairs, at).lt(1)).intoArray(pairs, at);
    }
  }

  private void ramps() {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      DoubleVector x = fromArray(DOUBLES, pairs, at);
      broadcast(DOUBLES, 0.0).blend(broadcast(DOUBLES, 1.0).sub(x), x.lt(1)).intoArray(pairs, at);
    }
  }

  private void quarterSines() {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      fromArray(DOUBLES, pairs, at)
          .mul(Math.PI / 2)
          .lanewise(VectorOperators.SIN)
          .intoArray(pairs, at);
    }
  }

  private void reciprocals() {
    for (int at = 0; at < count * BLOCK_SIZE; at += LANES) {
      broadcast(DOUBLES, 1.0).div(fromArray(DOUBLES, pairs, at)).intoArray(pairs, at);
    }
  }

  private void sum(double[] sums) {
    double[] weights = tiles.weights();
    for (int lane = 0; lane < BLOCK_SIZE; lane += 2 * LANES) {
      DoubleVector low = broadcast(DOUBLES, 0.0);
      DoubleVector high = low;
      for (int s = 0; s < count; s++) {
        DoubleVector weight = broadcast(DOUBLES, weights[from + s]);
        low = fromArray(DOUBLES, pairs, s * BLOCK_SIZE + lane).fma(weight, low);
        high = fromArray(DOUBLES, pairs, s * BLOCK_SIZE + lane + LANES).fma(weight, high);
      }
      low.add(fromArray(DOUBLES, sums, lane)).intoArray(sums, lane);
      high.add(fromArray(DOUBLES, sums, lane + LANES)).intoArray(sums, lane + LANES);
    }
  }

  private double sample(int s, int k) {
    return tiles.coordinates()[(from + s) * dimensions + k];
  }
}
