package io.sparkpwl.bench.kde;

import static org.apache.spark.sql.functions.sum;

import io.sparkpwl.Pwl;
import io.sparkpwl.internal.kdesql.DecodedModels;
import io.sparkpwl.ml.KernelDensity;
import java.io.IOException;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fit plus score in SQL alone, beside the estimator. */
final class SqlBenchmarks {
  private SqlBenchmarks() {}

  static void run() throws IOException {
    try (SparkSession spark = Workload.session(2)) {
      Pwl.register(spark);
      String whole =
          "SELECT sum(pwl_kde_log_density((SELECT pwl_kde_agg(%1$s) FROM t), %1$s)) FROM t";
      compare(
          "1-D, 5 M rows, a subquery",
          Workload.normal(spark, 1, 5_000_000, 1).train(),
          new KernelDensity().setInputCols("x0"),
          whole.formatted("x0"),
          5);
      compare(
          "1,000 groups of 2,000, a join",
          EngineBenchmarks.grouped(spark, 1_000, 2_000),
          new KernelDensity().setInputCols("x").setGroupCol("g"),
          "SELECT sum(pwl_kde_log_density(m, x)) FROM t JOIN (SELECT g, pwl_kde_agg(x) AS m FROM t GROUP BY g) USING (g)",
          3);
      compare(
          "2-D, 200,000 rows, a subquery",
          Workload.normal(spark, 2, 200_000, 1).train(),
          new KernelDensity().setInputCols("x0", "x1"),
          whole.formatted("array(x0, x1)"),
          2);
    }
  }

  private static void compare(
      String job, Dataset<Row> source, KernelDensity estimator, String query, int runs) {
    // Spark refuses a subquery in an aggregate if it reads random numbers, even cached ones.
    Dataset<Row> rows = source.localCheckpoint();
    long count = rows.cache().count();
    rows.createOrReplaceTempView("t");
    Supplier<Double> inSql =
        () -> {
          // Or else only the first run would decode its models.
          DecodedModels.forgetAll();
          return rows.sparkSession().sql(query).first().getDouble(0);
        };
    Supplier<Double> byEstimator =
        () -> estimator.fit(rows).transform(rows).select(sum("log_density")).first().getDouble(0);
    Workload.requireClose(Math.exp(inSql.get() / count), Math.exp(byEstimator.get() / count));
    double[] seconds = EngineBenchmarks.bestOf(runs, inSql, byEstimator);
    System.out.printf(
        "%s: SQL %.2f s, the estimator %.2f s, ratio %.2f%n",
        job, seconds[0], seconds[1], seconds[0] / seconds[1]);
    rows.unpersist(true);
  }
}
