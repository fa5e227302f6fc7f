package io.sparkpwl.internal.backend;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.testing.DirectDensity;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend must do with pairs of queries and samples. A backend's test extends this. */
public abstract class PairKernelContract {
  private static final double LOOSE = 8e-5;

  protected abstract Backend open();

  @ParameterizedTest
  @EnumSource
  public void isWithinItsBoundInEveryDimension(DensityKernel kernel) {
    for (int dimensions : new int[] {1, 2, 3, 5, 16}) {
      double spread = kernel.isCompact() ? 1 / Math.sqrt(dimensions) : 3;
      Tiles tiles = tiles(dimensions, 150, 0, spread);
      check(tiles, kernel, LOOSE, batch(tiles, points(2, tiles.units(), 70, 0, spread)));
    }
  }

  @ParameterizedTest
  @EnumSource
  public void meetsATightBound(DensityKernel kernel) {
    Tiles tiles = tiles(3, 150, 0, 1);
    check(tiles, kernel, 1e-11, batch(tiles, points(2, tiles.units(), 70, 0, 2)));
  }

  @ParameterizedTest
  @EnumSource
  public void keepsItsDigitsFarFromTheOriginAndInWideTiles(DensityKernel kernel) {
    for (double spread : new double[] {1, 1e4}) {
      Tiles tiles = tiles(2, 150, 1.5e12, spread);
      double[] queries = points(2, tiles.units(), 70, 0, 0.5);
      Arrays.setAll(queries, i -> queries[i] + tiles.coordinates()[i]);
      check(tiles, kernel, LOOSE, batch(tiles, queries));
    }
  }

  @ParameterizedTest
  @EnumSource
  public void fadesToNothingWithDistance(DensityKernel kernel) {
    Tiles tiles = tiles(2, 70, 0, 0.5);
    for (double distance : new double[] {3, 5, 7, 9, 20, 60, 1e6, 1e25, 1e200, -1e308}) {
      check(tiles, kernel, LOOSE, batch(tiles, points(2, tiles.units(), 9, distance, 0.5)));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TOPHAT", "EPANECHNIKOV", "QUARTIC", "LINEAR", "COSINE"})
  public void decidesTiesOnTheEdgeAsDoublesDo(DensityKernel kernel) {
    SplittableRandom random = new SplittableRandom(3);
    double[] samples = random.ints(2 * 100, 0, 60).mapToDouble(i -> i / 10.0).toArray();
    double[] queries = random.ints(2 * 400, 0, 60).mapToDouble(i -> i / 10.0).toArray();
    double[] weights = new double[100];
    Arrays.fill(weights, 0.01);
    for (double h : new double[] {0.3, 0.5, 0.7}) {
      Tiles tiles = new Tiles(samples, weights, new double[] {h, h});
      check(tiles, kernel, LOOSE, batch(tiles, queries));
    }
  }

  /** Here a float's rounding is much of each term, and decides which samples count. */
  @ParameterizedTest
  @EnumSource(names = {"TOPHAT", "EPANECHNIKOV", "QUARTIC", "LINEAR", "COSINE"})
  public void keepsItsDigitsWhenEverySampleIsAtTheEdge(DensityKernel kernel) {
    for (double spread : new double[] {1e-2, 1e-4, 1e-7}) {
      Tiles tiles = tiles(2, 150, 4e6, spread);
      double[] queries = points(2, tiles.units(), 70, 4e6, spread);
      Arrays.setAll(queries, i -> queries[i] + (i % 2 == 0 ? 0.6 : 0.8) * tiles.units()[i % 2]);
      check(tiles, kernel, LOOSE, batch(tiles, queries));
    }
  }

  @ParameterizedTest
  @EnumSource
  public void leavesOutTheOmittedSample(DensityKernel kernel) {
    Tiles tiles = tiles(3, 150, 0, 6);
    PairBatch batch = batch(tiles, tiles.coordinates());
    Arrays.setAll(batch.omitted(), q -> q % 7 == 0 ? -1 : q % 5 == 0 ? q - 1 : q);
    check(tiles, kernel, LOOSE, batch);
  }

  @Test
  public void takesWeightsOfAnySize() {
    Tiles tiles = tiles(2, 150, 0, 8);
    Arrays.setAll(tiles.weights(), s -> s % 9 == 0 ? 0 : Math.pow(10, -1 - s % 50) / 4);
    check(tiles, DensityKernel.GAUSSIAN, LOOSE, batch(tiles, tiles.coordinates()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 63, 64, 65, 129, 1000})
  public void takesAwkwardCounts(int count) {
    Tiles tiles = tiles(3, count, 0, 2);
    check(
        tiles, DensityKernel.GAUSSIAN, LOOSE, batch(tiles, points(2, tiles.units(), count, 0, 2)));
    check(tiles, DensityKernel.GAUSSIAN, LOOSE, batch(tiles, new double[0]));
  }

  @Test
  public void kernelsOfOneBackendTakeTurnsAndAddToTheSums() {
    Tiles[] tiles = {tiles(2, 100, 0, 2), tiles(4, 200, 0, 1)};
    try (Backend backend = open();
        PairKernel first = backend.prepare(tiles[0], DensityKernel.GAUSSIAN, LOOSE);
        PairKernel second = backend.prepare(tiles[1], DensityKernel.GAUSSIAN, LOOSE)) {
      for (int turn = 0; turn < 4; turn++) {
        Tiles current = tiles[turn % 2];
        PairBatch batch = batch(current, points(turn, current.units(), 40 + 30 * turn, 0, 1));
        double[] sums = new double[batch.omitted().length];
        PairKernel pairs = turn % 2 == 0 ? first : second;
        pairs.addSums(batch, sums);
        pairs.addSums(batch, sums);
        compare(
            current,
            DensityKernel.GAUSSIAN,
            LOOSE,
            batch,
            Arrays.stream(sums).map(s -> s / 2).toArray());
      }
    }
  }

  private static Tiles tiles(int dimensions, int count, double centre, double spread) {
    double[] bandwidths = new SplittableRandom(0).doubles(dimensions, 0.7, 1.4).toArray();
    double[] weights = new SplittableRandom(1).doubles(count, 0, 1.0 / count).toArray();
    return new Tiles(points(9, bandwidths, count, centre, spread), weights, bandwidths);
  }

  private static double[] points(
      long seed, double[] bandwidths, int count, double centre, double spread) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] points = new double[count * bandwidths.length];
    Arrays.setAll(
        points,
        i -> centre + random.nextDouble(-spread, spread) * bandwidths[i % bandwidths.length]);
    return points;
  }

  /**
   * Blocks of several sizes. The second misses a tile, the fifth meets none, and every third
   * meeting leaves some queries out.
   */
  private static PairBatch batch(Tiles tiles, double[] queries) {
    int count = queries.length / tiles.dimensions();
    int[] sizes = {32, 17, 1, 8, 3, 31};
    IntStream.Builder blockStarts = IntStream.builder().add(0);
    IntStream.Builder listStarts = IntStream.builder().add(0);
    IntStream.Builder lists = IntStream.builder();
    IntStream.Builder masks = IntStream.builder();
    SplittableRandom random = new SplittableRandom(4);
    int listed = 0;
    for (int block = 0, end = 0; end < count; block++) {
      int size = Math.min(count - end, sizes[block % sizes.length]);
      end += size;
      for (int tile = tiles.count() - 1; block != 4 && tile >= (block == 1 ? 1 : 0); tile--) {
        lists.add(tile);
        masks.add(PairBatch.maskOf(size) & (listed % 3 == 1 ? random.nextInt() : -1));
        listed++;
      }
      blockStarts.add(end);
      listStarts.add(listed);
    }
    int[] omitted = new int[count];
    Arrays.fill(omitted, -1);
    return new PairBatch(
        queries,
        omitted,
        blockStarts.build().toArray(),
        listStarts.build().toArray(),
        lists.add(Integer.MAX_VALUE).build().toArray(),
        masks.add(-1).build().toArray());
  }

  private void check(Tiles tiles, DensityKernel kernel, double relativeError, PairBatch batch) {
    double[] sums = new double[batch.omitted().length];
    try (Backend backend = open();
        PairKernel pairs = backend.prepare(tiles, kernel, relativeError)) {
      pairs.addSums(batch, sums);
    }
    compare(tiles, kernel, relativeError, batch, sums);
  }

  private static void compare(
      Tiles tiles, DensityKernel kernel, double relativeError, PairBatch batch, double[] sums) {
    for (int block = 0; block < batch.blocks(); block++) {
      for (int q = batch.blockStarts()[block]; q < batch.blockStarts()[block + 1]; q++) {
        double exact = exactSum(tiles, kernel, batch, block, q);
        double allowed = kernel.isCompact() ? 0 : PairKernel.UNDERFLOW;
        if (exact > 0) {
          allowed += relativeError * Math.max(1, -Math.log(exact) / 30) * exact;
          allowed += kernel.isCompact() ? 1e-15 : 0;
        }
        assertThat(sums[q])
            .as("%s in %d dimensions, query %d", kernel, tiles.dimensions(), q)
            .isBetween(Math.max(0, exact - allowed), exact + allowed);
      }
    }
  }

  private static double exactSum(
      Tiles tiles, DensityKernel kernel, PairBatch batch, int block, int q) {
    double sum = 0;
    for (int i = batch.listStarts()[block]; i < batch.listStarts()[block + 1]; i++) {
      int tile = batch.tiles()[i];
      boolean meets = (batch.masks()[i] >> (q - batch.blockStarts()[block]) & 1) == 1;
      for (int s = tiles.start(tile); meets && s < tiles.start(tile + 1); s++) {
        double logProfile =
            DirectDensity.logProfile(
                kernel, tiles.units(), batch.queries(), q, tiles.coordinates(), s);
        sum += s == batch.omitted()[q] ? 0 : tiles.weights()[s] * Math.exp(logProfile);
      }
    }
    return sum;
  }
}
