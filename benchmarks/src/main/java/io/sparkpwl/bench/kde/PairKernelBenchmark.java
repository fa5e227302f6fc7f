package io.sparkpwl.bench.kde;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Nanoseconds for a Gaussian pair: the pair kernel beside loops on the JDK's exponentials. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(PairKernelBenchmark.SAMPLES * PairKernelBenchmark.QUERIES)
@Fork(1)
@Warmup(iterations = 3, time = 700, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 400, timeUnit = TimeUnit.MILLISECONDS)
public class PairKernelBenchmark {
  static final int SAMPLES = 8192;
  static final int QUERIES = 64;

  /** The pair kernel's share of the default tolerance, and of the tightest. */
  private static final double DEFAULT_ERROR = 8e-5;

  private static final double TIGHT_ERROR = 8e-10;

  /** The fused and the scalar loop are written out for 3. */
  @Param("3")
  public int dimensions;

  private Tiles tiles;
  private PairBatch batch;
  private PairKernel floats;
  private PairKernel doubles;
  private VectorExpLoops library;
  private double[] sums;

  @Setup
  public void setUp() {
    SplittableRandom random = new SplittableRandom(1);
    double[] weights = random.doubles(SAMPLES, 0, 1.0 / SAMPLES).toArray();
    double[] ones = new double[dimensions];
    Arrays.fill(ones, 1);
    tiles = new Tiles(random.doubles((long) SAMPLES * dimensions, -2, 2).toArray(), weights, ones);
    batch = allPairs(random.doubles((long) QUERIES * dimensions, -2, 2).toArray(), tiles);
    floats = CpuBackends.best().prepare(tiles, DensityKernel.GAUSSIAN, DEFAULT_ERROR);
    doubles = CpuBackends.best().prepare(tiles, DensityKernel.GAUSSIAN, TIGHT_ERROR);
    library = new VectorExpLoops(tiles, batch.queries());
  }

  @TearDown
  public void checkResults() {
    double[] found = sums;
    double[] exact = new double[QUERIES];
    CpuBackends.scalar().prepare(tiles, DensityKernel.GAUSSIAN, TIGHT_ERROR).addSums(batch, exact);
    for (int query = 0; query < QUERIES; query++) {
      if (!(Math.abs(found[query] / exact[query] - 1) <= DEFAULT_ERROR)) {
        throw new IllegalStateException(found[query] + " should be " + exact[query]);
      }
    }
  }

  @Benchmark
  public double[] ours() {
    sums = new double[QUERIES];
    floats.addSums(batch, sums);
    return sums;
  }

  @Benchmark
  public double[] oursInDoubles() {
    sums = new double[QUERIES];
    doubles.addSums(batch, sums);
    return sums;
  }

  @Benchmark
  public double[] vectorExpTwoPasses() {
    sums = library.twoPasses();
    return sums;
  }

  @Benchmark
  public double[] vectorExpFused() {
    sums = library.fused();
    return sums;
  }

  @Benchmark
  public double[] mathExp() {
    double[] queries = batch.queries();
    double[] samples = tiles.coordinates();
    double[] weights = tiles.weights();
    sums = new double[QUERIES];
    for (int query = 0; query < QUERIES; query++) {
      double x = queries[3 * query];
      double y = queries[3 * query + 1];
      double z = queries[3 * query + 2];
      double sum = 0;
      for (int sample = 0; sample < SAMPLES; sample++) {
        double dx = x - samples[3 * sample];
        double dy = y - samples[3 * sample + 1];
        double dz = z - samples[3 * sample + 2];
        sum += weights[sample] * Math.exp(-0.5 * (dx * dx + dy * dy + dz * dz));
      }
      sums[query] = sum;
    }
    return sums;
  }

  /** Every query against every tile, in blocks of consecutive queries. */
  private static PairBatch allPairs(double[] queries, Tiles tiles) {
    int count = queries.length / tiles.dimensions();
    int[] blockStarts = PairBatch.fullBlocks(count);
    int blocks = blockStarts.length - 1;
    return new PairBatch(
        queries,
        IntStream.range(0, count).map(query -> -1).toArray(),
        blockStarts,
        IntStream.rangeClosed(0, blocks).map(block -> block * tiles.count()).toArray(),
        IntStream.range(0, blocks * tiles.count()).map(i -> i % tiles.count()).toArray(),
        IntStream.range(0, blocks * tiles.count())
            .map(i -> PairBatch.maskOf(PairBatch.BLOCK_SIZE))
            .toArray());
  }
}
