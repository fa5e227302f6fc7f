package io.sparkpwl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The functions among Spark's other features. */
@Slow
class SparkFeaturesTest extends SqlTest {
  private static final String ERROR =
      "SELECT max(abs(%s - exp(-pow(id / 99, 2) / 2) / sqrt(2 * pi()))) AS e FROM range(500)";

  @ParameterizedTest
  @ValueSource(strings = {"TEMP VIEW", "VIEW"})
  void setReachesInsideViews(String kind) {
    String inner = ERROR.formatted("PWL_Gauss(id / 99)");
    spark.sql("CREATE OR REPLACE %s inner_view AS %s".formatted(kind, inner));
    spark.sql(
        """
        CREATE OR REPLACE %s outer_view AS WITH c AS (SELECT pwl_erf(0) AS zero)
        SELECT (SELECT e + pwl_approx(0 * e, 0, 1) FROM inner_view) + zero AS e FROM c
        """
            .formatted(kind));
    SparkSession reader = kind.equals("VIEW") ? spark.newSession() : spark;
    Dataset<Row> before = reader.sql("SELECT e FROM outer_view");
    reader.sql("SET spark.pwl.tolerance = 1e-9");
    assertThat(reader.sql("SELECT e FROM outer_view").first().getDouble(0)).isBetween(1e-10, 1e-9);
    assertThat(before.first().getDouble(0)).isBetween(1e-7, 1e-6);
  }

  @Test
  void aPersistentViewStillRefusesOtherTemporaryFunctions() {
    Pwl.register(spark, "mine", Table.uniform(0, 1, new double[2]));
    assertThat(analysisError("CREATE VIEW refused AS SELECT pwl_erf(mine(0)) AS y"))
        .contains("INVALID_TEMP_OBJ_REFERENCE", "`mine`");
  }

  @Test
  void aCachedResultServesOnlyItsOwnTolerance() {
    String query = ERROR.formatted("pwl_gauss(id / 99)");
    Dataset<Row> cached = spark.sql(query).cache();
    assertThat(cached.first().getDouble(0)).isBetween(1e-7, 1e-6);
    assertThat(plan(spark.sql(query))).contains("InMemoryRelation");
    spark.conf().set("spark.pwl.tolerance", "1e-9");
    assertThat(number(query)).isLessThan(1e-9);
    cached.unpersist();
  }

  @Test
  void readsACachedTable() {
    Dataset<Row> cached = spark.sql("SELECT id / 9D AS x FROM range(0, 40, 1, 1)").cache();
    cached.createOrReplaceTempView("t");
    assertWithin(1e-6, Erf::erf, rowsOnEveryPath("SELECT x, pwl_erf(x) FROM t"));
    cached.unpersist();
  }

  @ParameterizedTest
  @CsvSource({"true, true, row", "false, false, row", "true, false, simd", "false, true, simd"})
  void worksInEveryClause(boolean adaptive, boolean ansi, String path) {
    spark.conf().set("spark.sql.adaptive.enabled", adaptive);
    spark.conf().set("spark.sql.ansi.enabled", ansi);
    spark.conf().set("spark.pwl.internal.cpuPath", path);
    spark.sql("CREATE TEMP VIEW t AS SELECT id / 4D AS x FROM range(-8, 9, 1, 2)");
    // The density is even, so each x but 0 joins itself and its mirror image.
    List<Row> rows =
        spark
            .sql(
                """
                SELECT pwl_gauss(a.x) AS density, count(*) AS pairs, max(pwl_erf(b.x)) AS erf,
                  sum(pwl_gauss(max(a.x))) OVER (ORDER BY pwl_cauchy(max(a.x)) DESC) AS running,
                  transform(array(max(b.x)), e -> pwl_erf(e))[0] AS in_lambda
                FROM t a JOIN t b ON pwl_gauss(a.x) = pwl_gauss(b.x)
                WHERE pwl_gauss(a.x) > 0.2
                GROUP BY pwl_gauss(a.x) ORDER BY density DESC
                """)
            .collectAsList();
    assertThat(rows).hasSize(5);
    double running = 0;
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      running += normalDensity(i / 4.0);
      assertThat(row.getDouble(0)).isCloseTo(normalDensity(i / 4.0), within(1e-6));
      assertThat(row.getLong(1)).isEqualTo(i == 0 ? 1 : 4);
      assertThat(row.getDouble(2)).isCloseTo(Erf.erf(i / 4.0), within(1e-6)).isEqualTo(row.get(4));
      assertThat(row.getDouble(3)).isCloseTo(running, within(5e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"row", "simd"})
  void scoresAStream(String path, @TempDir Path folder) throws Exception {
    spark.conf().set("spark.pwl.internal.cpuPath", path);
    String input = folder.resolve("input").toString();
    spark.sql("SELECT id / 9D AS x FROM range(0, 40, 1, 2)").write().parquet(input);
    List<Row> rows = new CopyOnWriteArrayList<>();
    StreamingQuery stream =
        spark
            .readStream()
            .schema("x DOUBLE")
            .option("maxFilesPerTrigger", 1)
            .parquet(input)
            .selectExpr("x", "pwl_besselj0(0 * x) * pwl_approx(sin(x), 0, 3) AS y")
            .writeStream()
            .foreachBatch(
                (VoidFunction2<Dataset<Row>, Long>)
                    (batch, id) -> rows.addAll(batch.collectAsList()))
            .trigger(Trigger.AvailableNow())
            .start();
    stream.awaitTermination();
    assertThat(rows).hasSize(40);
    assertWithin(1e-6, Math::sin, rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"row", "simd"})
  void compilesFiveHundredCallsInOneSelect(String path) {
    spark.conf().set("spark.pwl.internal.cpuPath", path);
    spark.conf().set("spark.sql.codegen.factoryMode", "CODEGEN_ONLY");
    givenX(1.0);
    List<String> calls =
        IntStream.range(0, 500).mapToObj(i -> "pwl_gauss(x, %d / 100D, 1)".formatted(i)).toList();
    Row columns = spark.sql("SELECT %s FROM t".formatted(String.join(", ", calls))).first();
    double total = 0;
    for (int i = 0; i < calls.size(); i++) {
      total += normalDensity(1 - i / 100.0);
      assertThat(columns.getDouble(i)).isCloseTo(normalDensity(1 - i / 100.0), within(1e-6));
    }
    // One sum is one method, which whole-stage code generation cannot split.
    String sum =
        IntStream.range(0, 20)
            .mapToObj(i -> "(" + String.join(" + ", calls.subList(25 * i, 25 * i + 25)) + ")")
            .collect(Collectors.joining(" + "));
    assertThat(number("SELECT %s FROM t".formatted(sum))).isCloseTo(total, within(5e-4));
  }
}
