package io.sparkpwl.internal.columnar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import io.sparkpwl.testing.TestSpark;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class BatchOperatorTest extends SqlTest {
  private static final int ROWS = 10_000;
  private static final AtomicLong CALLS = new AtomicLong();
  @TempDir static Path folder;

  @BeforeAll
  static void writeParquet() {
    TestSpark.newSession()
        .sql(
            """
            SELECT id, if(id %% 11 = 0, NULL, randn(1) * 9) AS x, (id %% 9) / 4D AS few,
                   CAST(id AS STRING) AS text, array(id) AS list
            FROM range(0, %d, 1, 2)
            """
                .formatted(ROWS))
        .write()
        .mode("overwrite")
        .parquet(folder.toString());
  }

  @BeforeEach
  void readParquetInBatches() {
    spark
        .read()
        .schema("id BIGINT, x DOUBLE, few DOUBLE, text STRING, list ARRAY<BIGINT>")
        .parquet(folder.toString())
        .createOrReplaceTempView("p");
    spark.conf().set("spark.pwl.internal.cpuPath", "simd");
  }

  @ParameterizedTest
  @CsvSource({"true, false", "true, true", "false, false"})
  void readsEveryKindOfBatch(boolean columnarSource, boolean offHeap) {
    spark.conf().set("spark.sql.parquet.enableVectorizedReader", columnarSource);
    spark.conf().set("spark.sql.columnVector.offheap.enabled", offHeap);
    // The column with few values is dictionary-encoded.
    Dataset<Row> query =
        spark.sql("SELECT x, pwl_gauss(x), few, pwl_gauss(few), text, list FROM p");
    assertThat(plan(query)).contains("PwlBatch [pwl_gauss(x");
    assertThat(plan(query).contains("RowToColumnar")).isEqualTo(!columnarSource);
    List<Row> rows = query.collectAsList();
    assertThat(rows).hasSize(ROWS);
    for (Row row : rows) {
      assertThat(row.getList(5).get(0)).hasToString(row.getString(4));
      for (int x : new int[] {0, 2}) {
        assertThat(row.isNullAt(x + 1)).isEqualTo(row.isNullAt(x));
        if (!row.isNullAt(x)) {
          assertThat(Math.abs(row.getDouble(x + 1) - normalDensity(row.getDouble(x))))
              .isLessThan(1e-6);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'pwl_gauss(x)', false",
    "'pwl_cauchy(x, few, 2)', false",
    "'pwl_norm_ppf(few, x, few)', false",
    "'pwl_gauss(x + 1)', true",
    "'pwl_approx(sin(x), 0, 3)', true"
  })
  void finishesOnlyCallsThatCannotFail(String call, boolean leftToTheCall) {
    String query = "SELECT %s FROM p".formatted(call);
    assertThat(plan(spark.sql(query))).contains("PwlBatch");
    assertThat(plan(spark.sql(query)).contains("nanvl")).isEqualTo(leftToTheCall);
    assertThat(onEveryPath(query)).hasSize(ROWS).filteredOn(value -> value == null).hasSize(910);
  }

  @Test
  void aNullDoesNotOutliveItsBatch() {
    spark.conf().set("spark.sql.parquet.columnarReaderBatchSize", 7);
    // One id in eleven has no x.
    assertThat(number("SELECT CAST(count(pwl_gauss(x)) AS DOUBLE) FROM p")).isEqualTo(ROWS - 910);
  }

  @Test
  void reportsRowsBatchesAndTimeByBackend() {
    Dataset<Row> query = spark.sql("SELECT pwl_erf(x), pwl_erf(x) + pwl_cauchy(x, few, 2) FROM p");
    query.collectAsList();
    SparkPlan batch =
        query.queryExecution().executedPlan().find(PwlBatchExec.class::isInstance).get();
    assertThat(Seqs.toList(batch.output())).hasSize(4);
    assertThat(batch.longMetric("simdRows").value()).isEqualTo(ROWS);
    assertThat(batch.longMetric("simdBatches").value()).isEqualTo(4);
    assertThat(batch.longMetric("simdTime").value()).isPositive();
    assertThat(batch.longMetric("gpuRows").value()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id FROM p WHERE pwl_norm_cdf(x) > 0.999 ORDER BY id",
        "SELECT few, max(pwl_besselj0(x)), count(DISTINCT text) FROM p GROUP BY few ORDER BY few",
        "SELECT min(pwl_norm_ppf(pwl_norm_cdf(x), 1, few)) FROM p",
        "SELECT max(pwl_approx(sin(x), 0, 3) + pwl_interp(few, array(0, 1), array(2, 5))) FROM p",
        "SELECT pwl_gauss(id) FROM p WHERE id > 9 LIMIT 3",
        "SELECT try_add(1, max(pwl_gauss(few))), sum(x + NULL + pwl_gauss(text || 'x')) FROM p"
      })
  void batchesProjectionsFiltersAndAggregates(String query) {
    spark.conf().set("spark.sql.adaptive.enabled", false);
    assertThat(plan(spark.sql(query))).contains("PwlBatch");
    assertThat(rowsOnEveryPath(query)).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "max(if(id < 5, pwl_gauss(seen(id)), 0))",
        "max(CASE WHEN id >= 5 THEN 0 WHEN pwl_gauss(seen(id)) > 0 THEN 1 END)",
        "max(coalesce(if(id >= 5, 0, NULL), pwl_gauss(seen(id))))",
        "max(pwl_gauss(seen(id))) FILTER (WHERE id < 5)",
        "max(transform(filter(list, e -> e < 5), e -> pwl_gauss(seen(e))))"
      })
  void neverEvaluatesWhatIsGuarded(String aggregate) {
    UDF1<Long, Long> seen =
        id -> {
          CALLS.incrementAndGet();
          return id;
        };
    spark.udf().register("seen", seen, DataTypes.LongType);
    CALLS.set(0);
    spark.sql("SELECT %s, sum(pwl_erf(x)) FROM p".formatted(aggregate)).collectAsList();
    assertThat(CALLS.get()).isEqualTo(5);
  }

  @Test
  void anOperandFailsOnlyWhereTheRowPathReachesIt() {
    spark.conf().set("spark.sql.ansi.enabled", true);
    assertThat(onEveryPath("SELECT min(x + pwl_erf(1 / (id % 11))) FROM p")).doesNotContainNull();
  }

  @Test
  void leavesAloneWhatABatchWouldBreak() {
    for (String query :
        List.of(
            "SELECT pwl_erf(id), input_file_name() FROM p",
            "SELECT pwl_erf(rand(1)) FROM p",
            "SELECT pwl_erf(id), span FROM (SELECT id, make_ym_interval(0, id) AS span FROM range(9) ORDER BY id LIMIT 5)")) {
      spark.conf().set("spark.sql.adaptive.enabled", false);
      assertThat(plan(spark.sql(query))).as(query).doesNotContain("PwlBatch");
    }
  }

  @Test
  void equalPlansAreStillRecognised() {
    String query = "SELECT pwl_erf(x) FROM p";
    SparkPlan first = spark.sql(query).queryExecution().executedPlan();
    assertThat(first.sameResult(spark.sql(query).queryExecution().executedPlan())).isTrue();
    spark.conf().set("spark.pwl.tolerance", "1e-3");
    assertThat(first.sameResult(spark.sql(query).queryExecution().executedPlan())).isFalse();
  }

  @Test
  void aGpuThatWasAskedForAndIsMissingIsAnError() {
    spark.conf().unset("spark.pwl.internal.cpuPath");
    spark.conf().set("spark.pwl.backend", "gpu");
    assertThatThrownBy(() -> number("SELECT sum(pwl_gauss(id)) FROM range(9)"))
        .hasMessageContaining("spark.pwl.backend is gpu, but");
  }
}
