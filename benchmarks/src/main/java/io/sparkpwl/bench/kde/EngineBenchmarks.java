package io.sparkpwl.bench.kde;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.sum;

import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.ml.KernelDensityModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What Spark's engine does for a density: pruning, placing samples by space, and many groups. */
final class EngineBenchmarks {
  private EngineBenchmarks() {}

  /** A Parquet table of 40 columns, beside its two used ones: selected, and stored alone. */
  static void wide() throws IOException {
    Path folder = Files.createTempDirectory("pwl-bench");
    try (SparkSession spark = Workload.session(2)) {
      Dataset<Row> rows = Workload.normal(spark, 40, 3_000_000, 1).train();
      rows.write().parquet(folder + "/wide");
      rows.select("x0", "x1").write().parquet(folder + "/narrow");
      Dataset<Row> wide = spark.read().parquet(folder + "/wide");
      Dataset<Row> narrow = spark.read().parquet(folder + "/narrow");
      KernelDensityModel model =
          new KernelDensity().setInputCols("x0", "x1").fit(narrow.sample(0.1, 1));
      Function<Dataset<Row>, Double> total =
          table -> model.transform(table).select(sum("density")).first().getDouble(0);
      Workload.requireClose(total.apply(wide), total.apply(narrow));
      double[] seconds =
          bestOf(
              6,
              () -> total.apply(wide),
              () -> total.apply(wide.select("x0", "x1")),
              () -> total.apply(narrow));
      System.out.printf(
          "2-D, 3 M rows: 40 columns in %d partitions %.2f s; two selected by hand %.2f s, ratio %.2f;"
              + " a table of the two in %d partitions %.2f s, ratio %.2f%n",
          wide.rdd().getNumPartitions(),
          seconds[0],
          seconds[1],
          seconds[0] / seconds[1],
          narrow.rdd().getNumPartitions(),
          seconds[2],
          seconds[0] / seconds[2]);
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** Uniform 3-D points with ten units of volume each, so every size has the same work per row. */
  static void sparse() throws IOException {
    try (SparkSession spark = Workload.session(2)) {
      double small = sparse(spark, 1_000_000, 4);
      sparse(spark, 3_000_000, 2);
      double large = sparse(spark, 10_000_000, 2);
      System.out.printf(
          "Ten times the rows take %.1f x the time, in a heap of %.1f GB%n",
          large / small, heapGb());
    }
  }

  private static double sparse(SparkSession spark, int rows, int runs) {
    String[] columns = Workload.names(3);
    double side = Math.cbrt(10.0 * rows);
    Arrays.setAll(columns, k -> "rand(%d) * %sD AS x%d".formatted(1000 * k, side, k));
    Dataset<Row> points = spark.range(0, rows, 1, Workload.PARTITIONS).selectExpr(columns);
    Workload work = new Workload(3, points, points);
    Workload.Timing timing = work.time(work.estimator().setBandwidth(1), runs);
    System.out.printf("3-D uniform, %,d x %,d: %s%n", rows, rows, timing);
    return timing.seconds();
  }

  /** Each row's density in its group, beside its z-score from a window over the same groups. */
  static void groups() throws IOException {
    try (SparkSession spark = Workload.session(2)) {
      groups(spark, 1_000, 2_000, 8);
      groups(spark, 500_000, 20, 3);
    }
  }

  private static void groups(SparkSession spark, int groups, int rowsEach, int runs) {
    Dataset<Row> rows = grouped(spark, groups, rowsEach).cache();
    rows.count();
    KernelDensity estimator = new KernelDensity().setInputCols("x").setGroupCol("g");
    String over = " OVER (PARTITION BY g)";
    Dataset<Row> z = rows.selectExpr("(x - avg(x)" + over + ") / stddev(x)" + over + " AS z");
    double[] seconds =
        bestOf(
            runs,
            () -> estimator.fit(rows).transform(rows).select(sum("log_density")).first(),
            () -> z.select(sum("z")).first());
    KernelDensityModel model = estimator.fit(rows);
    checkAGroup(model, rows);
    System.out.printf(
        "%,d groups of %,d%s: fit and score %.2f s, z-scores %.2f s, ratio %.2f%n",
        groups,
        rowsEach,
        model.isDistributed() ? ", distributed" : "",
        seconds[0],
        seconds[1],
        seconds[0] / seconds[1]);
    rows.unpersist(true);
  }

  /** Run it with a small heap. The driver and the executor share that one heap. */
  static void manyGroups() throws IOException {
    Path folder = Files.createTempDirectory("pwl-bench");
    try (SparkSession spark = Workload.session(2)) {
      int groups = 5_000_000;
      Dataset<Row> rows = grouped(spark, groups, 4);
      long start = System.nanoTime();
      KernelDensityModel model = new KernelDensity().setInputCols("x").setGroupCol("g").fit(rows);
      start = lap("fit", start);
      Row scored = model.transform(rows).select(count("density")).first();
      start = lap("score", start);
      model.save(folder + "/model");
      start = lap("save", start);
      KernelDensityModel loaded = KernelDensityModel.load(folder + "/model");
      lap("load", start);
      if (loaded.numGroups() != groups || scored.getLong(0) != 4L * groups) {
        throw new IllegalStateException("Lost groups or rows: " + loaded + ", " + scored);
      }
      checkAGroup(loaded, rows);
      System.out.printf("%,d groups of 4, in a heap of %.1f GB%n", groups, heapGb());
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** The groups' rows are spread over the table. */
  static Dataset<Row> grouped(SparkSession spark, int groups, int rowsEach) {
    return spark
        .range(0, (long) groups * rowsEach, 1, Workload.PARTITIONS)
        .selectExpr("pmod(id * 7919, %d) AS g".formatted(groups), "randn(1) AS x");
  }

  private static void checkAGroup(KernelDensityModel model, Dataset<Row> rows) {
    List<Row> scored = model.transform(rows.where(col("g").equalTo(7))).collectAsList();
    double[] x = scored.stream().mapToDouble(row -> row.getAs("x")).toArray();
    double mean = Arrays.stream(x).average().orElseThrow();
    double variance = Arrays.stream(x).map(v -> (v - mean) * (v - mean)).sum() / (x.length - 1);
    double h = Math.sqrt(variance) * Math.pow(x.length, -0.2);
    for (Row row : scored) {
      double q = row.getAs("x");
      double profiles = Arrays.stream(x).map(s -> Math.exp(-Math.pow((q - s) / h, 2) / 2)).sum();
      Workload.requireClose(row.getAs("density"), profiles / x.length / h / Math.sqrt(2 * Math.PI));
    }
  }

  /** The jobs take turns, and each gets its best time. */
  static double[] bestOf(int runs, Supplier<?>... jobs) {
    double[] best = new double[jobs.length];
    Arrays.fill(best, Double.POSITIVE_INFINITY);
    for (int turn = 0; turn < runs * jobs.length; turn++) {
      System.gc();
      long start = System.nanoTime();
      Objects.requireNonNull(jobs[turn % jobs.length].get());
      best[turn % jobs.length] =
          Math.min(best[turn % jobs.length], (System.nanoTime() - start) / 1e9);
    }
    return best;
  }

  private static long lap(String step, long start) {
    long now = System.nanoTime();
    System.out.printf("%-5s %5.1f s%n", step, (now - start) / 1e9);
    return now;
  }

  private static double heapGb() {
    return Runtime.getRuntime().maxMemory() / (double) (1 << 30);
  }
}
