package io.sparkpwl.internal.kdesql;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.Pwl;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.DirectImages;
import io.sparkpwl.testing.SqlTest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KdeSqlTest extends SqlTest {
  private static final String WAITS =
      " FROM VALUES (0.1), (0.3), (0.6), (1.2), (2.5), (NULL) AS t(x)";

  @TempDir Path folder;

  private double[] column(String query) {
    return spark.sql(query).collectAsList().stream()
        .mapToDouble(row -> row.<Number>getAs(0).doubleValue())
        .toArray();
  }

  private void assertFails(String query, String... words) {
    assertThatThrownBy(() -> spark.sql(query).collect()).hasMessageContainingAll(words);
  }

  /** More groups than Spark keeps in memory, so their states are spilled and sorted. */
  @Test
  void findsEachShopsAnomaliesThroughAStoredTableAndAView() {
    spark
        .sql(
            "SELECT id % 200 AS shop, float(-ln(rand(1)) * (1 + id % 200)) AS amount FROM range(0, 6000, 1, 3)")
        .localCheckpoint()
        .createOrReplaceTempView("sales");
    spark.sql(
        "CREATE TABLE usual USING parquet LOCATION '%s' AS SELECT shop, pwl_kde_agg(amount, lower_bounds => 0) AS m FROM sales GROUP BY shop"
            .formatted(folder.toUri()));
    try {
      spark.sql("CREATE VIEW shop_7 AS SELECT pwl_kde_merge_agg(m) AS m FROM usual WHERE shop = 7");
      double[] rows = column("SELECT amount FROM sales WHERE shop = 7");
      double[] h = {new StandardDeviation().evaluate(rows) * Math.pow(30, -0.2)};
      DirectImages exact =
          new DirectImages(
              DensityKernel.GAUSSIAN,
              h,
              List.of(new Axis(0, Double.POSITIVE_INFINITY, false)),
              rows,
              Arrays.stream(rows).map(x -> 1).toArray());
      List<Row> rarest =
          rowsOnEveryPath(
              "SELECT pwl_kde_log_density(m, amount) AS s, pwl_kde_cdf(m, amount) FROM VALUES (7, 3), (7, 900), (8, 1), (7, NULL) AS today(shop, amount) JOIN usual USING (shop) ORDER BY pwl_kde_log_density(m, amount) NULLS LAST LIMIT 4");
      exact.check(new double[] {900}, rarest.get(0).getDouble(0), 1e-4);
      assertThat(rarest.get(3).isNullAt(0)).isTrue();
      assertThat(exact.cdf(number("SELECT pwl_kde_quantile(m, 0.3) FROM shop_7")))
          .isCloseTo(0.3, within(1e-4));
      List<Row> curve = spark.sql("SELECT inline(pwl_kde_grid(m, 9)) FROM shop_7").collectAsList();
      assertThat(curve)
          .hasSize(9)
          .allSatisfy(
              row ->
                  exact.check(
                      new double[] {row.getAs("x")}, Math.log(row.<Double>getAs("density")), 1e-4));
    } finally {
      spark.sql("DROP VIEW IF EXISTS shop_7");
      spark.sql("DROP TABLE usual");
    }
  }

  /** The values are from SciPy's direct sums. */
  @Test
  void takesEveryGeometryByName() {
    assertThat(
            onEveryPath(
                "SELECT pwl_kde_density((SELECT pwl_kde_agg(x, 0.5, lower_bounds => 0)"
                    + WAITS
                    + "), q) FROM VALUES (0D), (-1D), ('inf'::double), ('nan'::double) AS q(q)"))
        .satisfies(d -> assertThat(d.get(0)).isCloseTo(0.752679495, withinPercentage(0.01)))
        .endsWith(0.0, 0.0, null);
    assertThat(
            number(
                "SELECT pwl_kde_density(pwl_kde_agg(x, 1, periods => 24), 0.25) FROM VALUES 22.5, 23, 23.5, 23.75, 12 AS t(x)"))
        .isCloseTo(0.184425833, withinPercentage(0.01));
    assertThat(
            number(
                "SELECT pwl_kde_log_density(pwl_kde_agg(array(id, id + IF(id % 2 = 0, 0.1, -0.1)), covariance => 'full'), array(19, 19)) FROM range(0, 20, 1, 3)"))
        .isCloseTo(-3.01421, within(1.1e-4));
    assertThat(
            number(
                "SELECT pwl_kde_density(pwl_kde_agg(p, 100, 'biweight', w), array(10, 20)) FROM VALUES (array(0, 0), 2), (array(60, 0), 2), (array(0, 90), 2), (array(9, 9), 0), (array(1, NULL), 1) AS t(p, w)"))
        .isCloseTo(5.27312157e-5, withinPercentage(0.01));
    assertThat(
            number(
                "SELECT pwl_kde_density(pwl_kde_agg(date(x)), DATE'2024-03-01') FROM VALUES '2024-03-01', '2024-03-02', '2024-03-04', '2024-03-08' AS t(x)"))
        .isCloseTo(0.100595884, withinPercentage(0.01));
    assertThat(
            number(
                "SELECT pwl_kde_grid(pwl_kde_agg(array(180, 0), 50, geographic => true), 3, dimensions => 2)[4].density"))
        .isCloseTo(1 / (2 * Math.PI * 2500), withinPercentage(0.01));
    assertThat(
            spark
                .sql("SELECT string(pwl_kde_info(pwl_kde_agg(x, 2, 'cosine')))" + WAITS)
                .first()
                .getString(0))
        .isEqualTo("{5, 1, cosine, [2.0], quadrature}");
  }

  @Test
  void mergesModelsFromSqlAndFromTheEstimator() {
    spark
        .sql("SELECT id % 3 AS g, randn(1) + id % 3 AS x FROM range(0, 330000, 1, 2)")
        .createOrReplaceTempView("t");
    byte[] binned =
        new KernelDensity()
            .setInputCols("x")
            .setBandwidth(0.2)
            .fit(spark.sql("SELECT * FROM t WHERE g = 0"))
            .toBytes();
    Dataset<Row> models =
        spark
            .sql("SELECT * FROM t WHERE g > 0")
            .groupBy("g")
            .agg(Pwl.kdeAgg(col("x"), Map.of("bandwidth", 0.2)).as("m"))
            .select("m")
            .union(spark.range(1).select(lit(binned)));
    Row merged =
        models
            .agg(Pwl.kdeMergeAgg(col("m")).as("m"))
            .select(
                Pwl.kdeLogDensity(col("m"), lit(6.5)),
                Pwl.kdeInfo(col("m")).getField("rows"),
                functions.length(col("m")))
            .first();
    new DirectDensity(DensityKernel.GAUSSIAN, new double[] {0.2}, column("SELECT x FROM t"))
        .check(new double[] {6.5}, 0, merged.getDouble(0), 1e-4);
    assertThat(merged.getLong(1)).isEqualTo(330_000);
    assertThat(merged.getInt(2)).isLessThan(100_000);
  }

  @Test
  void slidesOverAWindow() {
    double[] found =
        column(
            "SELECT pwl_kde_log_density(pwl_kde_agg(id * id, 3) OVER (ORDER BY id ROWS 2 PRECEDING), 5) + pwl_kde_log_density(pwl_kde_agg(id * id, 3) OVER (ORDER BY id), 5) FROM range(5) ORDER BY id");
    double[] squares = {0, 1, 4, 9, 16};
    for (int row = 0; row < 5; row++) {
      double expected = 0;
      for (int from : new int[] {Math.max(0, row - 2), 0}) {
        DirectDensity frame =
            new DirectDensity(
                DensityKernel.GAUSSIAN,
                new double[] {3},
                Arrays.copyOfRange(squares, from, row + 1));
        expected += frame.logPeak() - frame.depth(new double[] {5}, 0);
      }
      assertThat(found[row]).isCloseTo(expected, within(2e-4));
    }
  }

  @Test
  void aStreamKeepsItsStateAcrossARestart() throws Exception {
    spark.conf().set("spark.sql.shuffle.partitions", "1");
    List<Row> latest = new ArrayList<>();
    VoidFunction2<Dataset<Row>, Long> keep = (batch, id) -> latest.addAll(0, batch.collectAsList());
    for (String more : List.of("1D, 2D", "4D, 8D")) {
      spark
          .sql("SELECT * FROM VALUES " + more + " AS t(x)")
          .write()
          .mode("append")
          .parquet(folder + "/rows");
      spark
          .readStream()
          .schema("x double")
          .parquet(folder + "/rows")
          .selectExpr("pwl_kde_density(pwl_kde_agg(x), 1)")
          .writeStream()
          .outputMode("complete")
          .option("checkpointLocation", folder + "/state")
          .foreachBatch(keep)
          .trigger(Trigger.AvailableNow())
          .start()
          .awaitTermination();
    }
    assertThat(latest.get(0).getDouble(0)).isCloseTo(0.100595884, withinPercentage(0.01));
  }

  @Test
  void differentFitsHaveDifferentNames() {
    assertThat(spark.sql("SELECT pwl_kde_agg(x), pwl_kde_agg(x, 0.5)" + WAITS).columns())
        .containsExactly("pwl_kde_agg(x)", "pwl_kde_agg(x, bandwidth => 0.5BD)");
  }

  @Test
  void rowsThatGiveNoModelGiveNull() {
    assertThat(
            spark
                .sql(
                    "SELECT pwl_kde_agg(x), pwl_kde_agg(x, 1) FILTER (WHERE x > 9), pwl_kde_agg(x, 1, weight => 0), pwl_kde_merge_agg(NULL), pwl_kde_density(NULL, 1) FROM VALUES 1, 1, NULL AS t(x)")
                .first()
                .toString())
        .isEqualTo("[null,null,null,null,null]");
  }

  @Test
  void mistakesNameTheCauseAndTheRemedy() {
    assertThat(analysisError("SELECT pwl_kde_agg(x, x)" + WAITS))
        .contains("bandwidth must be a constant");
    assertThat(analysisError("SELECT pwl_kde_agg(x, 'wide')" + WAITS))
        .contains("scott, silverman, sj, cv");
    assertThat(analysisError("SELECT pwl_kde_agg(x, -1)" + WAITS)).contains("positive");
    assertThat(analysisError("SELECT pwl_kde_agg(array(x, x), lower_bounds => 0)" + WAITS))
        .contains("lower_bounds has 1 value");
    assertFails(
        "SELECT pwl_kde_agg(x, upper_bounds => 1)" + WAITS,
        "'x'",
        "beyond its bounds",
        "upper_bounds");
    assertFails("SELECT pwl_kde_agg(x, weight => -x)" + WAITS, "negative weight");
    assertFails(
        "SELECT pwl_kde_agg(array_repeat(id, int(id)), 1) FROM range(1, 3, 1, 2)",
        "dimensions",
        "same number");
    assertFails(
        "SELECT pwl_kde_merge_agg(m) FROM (SELECT pwl_kde_agg(x) AS m" + WAITS + " GROUP BY x < 1)",
        "different bandwidths",
        "a number for the bandwidth");
    assertFails(
        "SELECT pwl_kde_density(pwl_kde_agg(x), array(1, 2))" + WAITS, "1 dimensions, but x has 2");
    assertFails(
        "SELECT pwl_kde_density(pwl_kde_agg(x), current_date())" + WAITS, "fitted on a number");
    assertFails(
        "SELECT pwl_kde_cdf(pwl_kde_agg(array(x, x)), array(1, 2))" + WAITS, "one dimension");
    assertFails("SELECT pwl_kde_grid(pwl_kde_agg(array(x, x)))" + WAITS, "dimensions => 2");
    // The copy has the length and the checksum of a model that was just decoded.
    assertFails(
        "SELECT pwl_kde_density(m, 1), pwl_kde_density(overlay(m, X'FF', 70), 1) FROM (SELECT pwl_kde_agg(x) AS m"
            + WAITS
            + ")",
        "damaged");
    spark.conf().set("spark.pwl.kde.broadcastSize", "1k");
    assertFails(
        "SELECT pwl_kde_agg(array(id, id)) FROM range(1000000000000)",
        "spark.pwl.kde.broadcastSize",
        "KernelDensity estimator");
  }
}
