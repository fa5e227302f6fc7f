package io.sparkpwl.bench.kde;

import io.sparkpwl.bench.Jmh;
import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.KernelSum;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** The density benchmarks. Each prints its times and ratios, and fails if a result is wrong. */
public final class KdeBenchmarks {
  private static final String USAGE =
      "Give one of: kernel, mllib, scale-1d, scale-2d, scale-3d, scale-compact, pairs, cores, beyond-heap,"
          + " wide, sparse, groups, many-groups, geometries, rules, sql, peers [PYTHON [JOB]...].";

  private KdeBenchmarks() {}

  public static void main(String[] args) throws Exception {
    switch (args.length == 0 ? "" : args[0]) {
      case "kernel" -> kernel();
      case "mllib" -> mllib();
      case "scale-1d" -> scale(1, "gaussian", 2);
      case "scale-2d" -> scale(2, "gaussian", 2);
      case "scale-3d" -> scale(3, "gaussian", 1);
      case "scale-compact" -> scale(2, "epanechnikov", 1);
      case "pairs" -> pairs();
      case "cores" -> cores();
      case "beyond-heap" -> beyondHeap();
      case "wide" -> EngineBenchmarks.wide();
      case "sparse" -> EngineBenchmarks.sparse();
      case "groups" -> EngineBenchmarks.groups();
      case "many-groups" -> EngineBenchmarks.manyGroups();
      case "geometries" -> GeometryBenchmarks.geometries();
      case "rules" -> GeometryBenchmarks.rules();
      case "sql" -> SqlBenchmarks.run();
      case "peers" -> PythonPeers.compare(List.of(args).subList(1, args.length));
      default -> {
        System.err.println(USAGE);
        System.exit(2);
      }
    }
  }

  private static void kernel() throws RunnerException {
    Collection<RunResult> results = Jmh.run(Jmh.options(PairKernelBenchmark.class));
    double ours = Jmh.nanos(results, "ours");
    for (String name :
        List.of("ours", "vectorExpTwoPasses", "vectorExpFused", "mathExp", "oursInDoubles")) {
      double time = Jmh.nanos(results, name);
      System.out.printf("3-D pair, %-19s %6.3f ns  %5.2f x ours%n", name, time, time / ours);
    }
  }

  /** Each thread's time for a 5-D pair, outside Spark. */
  private static double kernelNanos(int threads) throws RunnerException {
    return Jmh.nanos(
        Jmh.run(
            Jmh.options(PairKernelBenchmark.class, "ours")
                .param("dimensions", "5")
                .threads(threads)),
        "ours");
  }

  private static void mllib() throws IOException {
    try (SparkSession spark = Workload.session(2);
        Workload work = Workload.normal(spark, 1, 10_000_000, 1000).cached()) {
      double bandwidth = Math.pow(10_000_000, -0.2);
      Workload.Timing ours = work.time(work.estimator().setBandwidth(bandwidth), 15);
      System.out.println("1-D, 10 M x 1,000, ours:  " + ours);
      JavaRDD<Double> samples = work.train().toJavaRDD().map(row -> row.getDouble(0)).cache();
      samples.count();
      org.apache.spark.mllib.stat.KernelDensity peer =
          new org.apache.spark.mllib.stat.KernelDensity()
              .setSample(samples)
              .setBandwidth(bandwidth);
      double[] queries = work.collect(work.queries());
      long start = System.nanoTime();
      double[] exact = peer.estimate(queries);
      double seconds = (System.nanoTime() - start) / 1e9;
      double[] found = work.collect(ours.model().transform(work.queries()).select("density"));
      for (int q = 0; q < exact.length; q++) {
        Workload.requireClose(found[q], exact[q]);
      }
      System.out.printf(
          "1-D, 10 M x 1,000, MLlib: %.1f s, %.0f x ours%n", seconds, seconds / ours.seconds());
    }
  }

  private static void scale(int dimensions, String kernel, int cores) throws IOException {
    try (SparkSession spark = Workload.session(cores)) {
      double small = square(spark, dimensions, kernel, 1_000_000, 6 * cores);
      double large = square(spark, dimensions, kernel, 10_000_000, cores == 1 ? 1 : 3);
      System.out.printf(
          "Ten times the rows take %.1f x the time, in a heap of %.1f GB%n",
          large / small, Runtime.getRuntime().maxMemory() / (double) (1 << 30));
    }
  }

  private static double square(
      SparkSession spark, int dimensions, String kernel, int rows, int runs) {
    try (Workload work = Workload.normal(spark, dimensions, rows, rows).cached()) {
      Workload.Timing timing = work.time(work.estimator().setKernel(kernel), runs);
      System.out.printf(
          "%d-D, %,d x %,d, %s: %s%n",
          dimensions, rows, rows, spark.sparkContext().master(), timing);
      return timing.seconds();
    }
  }

  private static void cores() throws IOException, RunnerException {
    double[] fiveD = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    double[] oneD = fiveD.clone();
    // A JVM holds one Spark at a time, so it is whole sessions that take turns.
    for (int cores : new int[] {1, 2, 1, 2}) {
      try (SparkSession spark = Workload.session(cores)) {
        fiveD[cores - 1] = Math.min(fiveD[cores - 1], square(spark, 5, "gaussian", 100_000, 4));
        oneD[cores - 1] = Math.min(oneD[cores - 1], square(spark, 1, "gaussian", 10_000_000, 8));
      }
    }
    System.out.printf(
        "Two cores are %.2f x one in 5-D, %.2f x in 1-D, and %.2f x for the pair kernel alone%n",
        fiveD[0] / fiveD[1], oneD[0] / oneD[1], 2 * kernelNanos(1) / kernelNanos(2));
  }

  /** Run it with a small heap. The driver and the executor share that one heap. */
  private static void beyondHeap() throws IOException {
    int dimensions = 8;
    long heap = Runtime.getRuntime().maxMemory();
    long rows = 3 * heap / 2 / dimensions / Double.BYTES;
    try (SparkSession spark = Workload.session(2);
        Workload work = Workload.normal(spark, dimensions, rows, 200)) {
      System.out.printf(
          "%d-D, %,d x 200, %d MB of coordinates in a heap of %d MB: %s%n",
          dimensions, rows, (3 * heap / 2) >> 20, heap >> 20, work.time(work.estimator(), 1));
    }
  }

  private static void pairs() throws IOException, RunnerException {
    double kernel = kernelNanos(1);
    try (SparkSession spark = Workload.session(1);
        Workload work = Workload.normal(spark, 5, 100_000, 100_000).cached()) {
      Workload.Timing timing = work.time(work.estimator(), 4);
      double pairs = pairsEvaluated(work, timing.model().fittedBandwidth());
      double inSpark = timing.seconds() * 1e9 / pairs;
      System.out.printf(
          "5-D, 100,000 x 100,000, one core: %s%n"
              + "%.3g pairs at %.3f ns; the JMH kernel takes %.3f ns; ratio %.2f%n",
          timing, pairs, inSpark, kernel, inSpark / kernel);
    }
  }

  /** Scores each partition again outside Spark, on a backend that counts. */
  private static long pairsEvaluated(Workload work, double[] bandwidths) {
    SumSpec spec = new SumSpec(DensityKernel.GAUSSIAN, bandwidths, Workload.TOLERANCE);
    double[] coordinates = work.collect(work.train());
    double[] weights = new double[coordinates.length / bandwidths.length];
    Arrays.fill(weights, 1);
    KernelSum sum = new KernelSum(spec, new Samples(coordinates, weights).arrange(spec), 0);
    double[] queries = work.collect(work.queries());
    CountingBackend backend = new CountingBackend();
    int length = queries.length / Workload.PARTITIONS;
    for (int from = 0; from < queries.length; from += length) {
      double[] partition = Arrays.copyOfRange(queries, from, from + length);
      sum.sumAll(Queries.of(bandwidths.length, partition), false, backend);
    }
    return backend.pairs;
  }

  private static final class CountingBackend implements Backend {
    long pairs;

    @Override
    public String name() {
      return "counting";
    }

    @Override
    public TableKernel prepare(Lookup lookup) {
      throw new UnsupportedOperationException("only pairs are counted");
    }

    @Override
    public PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
      PairKernel real = Backend.super.prepare(tiles, kernel, relativeError);
      return (batch, sums) -> {
        pairs += batch.pairs();
        real.addSums(batch, sums);
      };
    }
  }
}
