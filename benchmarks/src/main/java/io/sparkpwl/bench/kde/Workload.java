package io.sparkpwl.bench.kde;

import static org.apache.spark.sql.functions.sum;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.ml.KernelDensityModel;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Training and query rows, and the time to fit to the first and score the second. */
record Workload(int dimensions, Dataset<Row> train, Dataset<Row> queries) implements AutoCloseable {
  static final double TOLERANCE = 1e-4;
  static final int PARTITIONS = 2;

  private static final int CHECKED_QUERIES = 4;

  /** The best of several runs. */
  record Timing(double fit, double score, KernelDensityModel model) {
    double seconds() {
      return fit + score;
    }

    @Override
    public String toString() {
      return "%.3f s (fit %.3f, score %.3f; %s%s)"
          .formatted(
              seconds(),
              fit,
              score,
              model.algorithm(),
              model.isDistributed() ? ", distributed" : "");
    }
  }

  Workload cached() {
    train.cache().count();
    queries.cache().count();
    return this;
  }

  static SparkSession session(int cores) {
    return SparkSession.builder()
        .master("local[" + cores + "]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", false)
        .config("spark.log.level", "ERROR")
        .config("spark.sql.shuffle.partitions", PARTITIONS)
        .getOrCreate();
  }

  static Workload normal(SparkSession spark, int dimensions, long samples, long queries) {
    return new Workload(
        dimensions, normal(spark, dimensions, samples, 1), normal(spark, dimensions, queries, 2));
  }

  private static Dataset<Row> normal(SparkSession spark, int dimensions, long rows, int seed) {
    String[] columns = names(dimensions);
    Arrays.setAll(columns, k -> "randn(%d) AS %s".formatted(1000 * (100 * seed + k), columns[k]));
    return spark.range(0, rows, 1, PARTITIONS).selectExpr(columns);
  }

  static String[] names(int dimensions) {
    return IntStream.range(0, dimensions).mapToObj(k -> "x" + k).toArray(String[]::new);
  }

  /** With Scott's bandwidth. */
  KernelDensity estimator() {
    return new KernelDensity().setInputCols(names(dimensions)).setTolerance(TOLERANCE);
  }

  /** Times {@code runs} runs, and checks the best one against a direct sum. */
  Timing time(KernelDensity estimator, int runs) {
    Timing best = run(estimator);
    for (int run = 1; run < runs; run++) {
      Timing timing = run(estimator);
      best = timing.seconds() < best.seconds() ? timing : best;
    }
    check(best.model());
    return best;
  }

  private Timing run(KernelDensity estimator) {
    System.gc(); // Lets Spark drop the blocks and broadcasts of earlier runs.
    long start = System.nanoTime();
    KernelDensityModel model = estimator.fit(train);
    long fitted = System.nanoTime();
    model.transform(queries).select(sum("density"), sum("log_density")).collect();
    return new Timing((fitted - start) / 1e9, (System.nanoTime() - fitted) / 1e9, model);
  }

  private void check(KernelDensityModel model) {
    double[] h = model.fittedBandwidth();
    // A distributed model would score all the rows again to give the first few.
    List<Row> scored = model.transform(queries.limit(10_000)).takeAsList(CHECKED_QUERIES);
    String[] sums = new String[scored.size()];
    Arrays.setAll(
        sums, q -> directDensity(scored.get(q), DensityKernel.named(model.getKernel()), h));
    Row exact = train.selectExpr(sums).first();
    for (int q = 0; q < sums.length; q++) {
      requireClose(scored.get(q).getAs("density"), exact.getDouble(q));
    }
  }

  private static String directDensity(Row query, DensityKernel kernel, double[] h) {
    StringBuilder square = new StringBuilder("0");
    double volume = Math.exp(-kernel.logPeak(h.length));
    for (int k = 0; k < h.length; k++) {
      String offset = "((x%d - %sD) / %sD)".formatted(k, query.getDouble(k), h[k]);
      square.append(" + ").append(offset).append(" * ").append(offset);
      volume *= h[k];
    }
    String profile =
        switch (kernel) {
          case GAUSSIAN -> "exp(-0.5D * (%s))";
          case TOPHAT -> "if(%s < 1, 1D, 0D)";
          case EPANECHNIKOV -> "greatest(1 - (%s), 0D)";
          case QUARTIC -> "pow(greatest(1 - (%s), 0D), 2)";
          default -> throw new IllegalArgumentException("No benchmark uses " + kernel);
        };
    return "avg(%s) / %sD".formatted(profile.formatted(square), volume);
  }

  static void requireClose(double found, double exact) {
    if (!(Math.abs(found / exact - 1) <= TOLERANCE)) {
      throw new IllegalStateException("The density is " + found + ", and should be " + exact);
    }
  }

  /** The first {@code dimensions} columns, one row after another. */
  double[] collect(Dataset<Row> rows) {
    return rows.collectAsList().stream()
        .flatMapToDouble(row -> IntStream.range(0, dimensions).mapToDouble(row::getDouble))
        .toArray();
  }

  @Override
  public void close() {
    train.unpersist(true);
    queries.unpersist(true);
  }
}
