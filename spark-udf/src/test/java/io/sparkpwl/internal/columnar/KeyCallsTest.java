package io.sparkpwl.internal.columnar;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.AppendData;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.expressions.Expressions;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Option;

/** In every query here, pwl_gauss makes a key and pwl_erf does not. */
@Slow
class KeyCallsTest extends SqlTest {
  private static final Pattern BATCH = Pattern.compile("PwlBatch \\[.*");

  @BeforeEach
  void askForBatches() {
    spark.conf().set("spark.pwl.internal.cpuPath", "simd");
    spark.conf().set("spark.sql.adaptive.enabled", false);
    spark.sql("CREATE TEMP VIEW t AS SELECT id, id % 5 - 2D AS x FROM range(0, 20, 1, 2)");
    spark.sql("CREATE TEMP VIEW s AS SELECT id, x, pwl_gauss(x) AS k, pwl_erf(x) AS v FROM t");
  }

  private static void assertOnlyValuesAreBatched(String plan) {
    List<String> batches = BATCH.matcher(plan).results().map(MatchResult::group).toList();
    assertThat(String.join("\n", batches)).as(plan).contains("pwl_erf").doesNotContain("pwl_gauss");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT pwl_gauss(x), max(pwl_erf(x)) FROM t GROUP BY 1",
        "SELECT round(k, 2), max(v) FROM s GROUP BY 1",
        "SELECT k, max(v) FROM s GROUP BY k HAVING k > 0.1",
        "SELECT k, max(pwl_erf(x)) FROM s GROUP BY ROLLUP (k)",
        "SELECT m, max(w) FROM (SELECT max(k) m, max(v) w FROM s GROUP BY id) GROUP BY m",
        "SELECT e, max(v) FROM s LATERAL VIEW explode(array(k, 1)) AS e GROUP BY e",
        "SELECT a, max(b) FROM (SELECT x a, x b FROM t UNION ALL SELECT k, v FROM s) GROUP BY a",
        "SELECT sum(pwl_erf(k)) FROM (SELECT DISTINCT k FROM s)",
        "SELECT max(pwl_erf(k)) FROM (SELECT k FROM s INTERSECT SELECT pwl_gauss(-x) FROM t)",
        "SELECT count(DISTINCT k), max(v) FROM s",
        "SELECT size(collect_set(k)), approx_count_distinct(pwl_gauss(-x)), max(v) FROM s",
        "SELECT max(v) OVER (PARTITION BY k) FROM s",
        "SELECT v, rank() OVER (ORDER BY k) FROM s",
        "SELECT a.v, b.k FROM s a JOIN s b ON a.k = b.k WHERE a.k > 0.1",
        "SELECT v FROM s WHERE k IN (SELECT pwl_gauss(id) FROM t)",
        "SELECT v FROM s WHERE EXISTS (SELECT 1 FROM t WHERE pwl_gauss(t.id) = s.k)",
        "SELECT v FROM s WHERE k >= (SELECT max(k) FROM s)",
        "SELECT m, max(v) FROM (SELECT (SELECT max(k) FROM s WHERE id = t.id) m, pwl_erf(x) v FROM t) GROUP BY m",
        "SELECT max(v), (SELECT count(DISTINCT k) FROM s) FROM s",
        "SELECT v FROM s WHERE k = pwl_gauss(1)",
        "SELECT k, v FROM s ORDER BY k",
        "SELECT k, v FROM s DISTRIBUTE BY k",
        "SELECT k, pwl_erf(k) FROM (SELECT /*+ REPARTITION(3) */ k FROM s)",
        "SELECT k, pwl_erf(k) FROM (SELECT /*+ REBALANCE */ k FROM s)",
        "WITH c AS (SELECT k, rand(1) r FROM s) SELECT pwl_erf(a.k), a.r FROM c a JOIN c b USING (k)"
      })
  void keysAreNotBatched(String query) {
    // Without adaptive execution, Spark drops a REBALANCE hint.
    spark.conf().set("spark.sql.adaptive.enabled", query.contains("REBALANCE"));
    Dataset<Row> batched = spark.sql(query);
    List<Row> rows = batched.collectAsList();
    assertOnlyValuesAreBatched(plan(batched));
    spark.conf().set("spark.pwl.internal.cpuPath", "row");
    Dataset<Row> plain = spark.sql(query);
    assertThat(rows).isNotEmpty().containsExactlyInAnyOrderElementsOf(plain.collectAsList());
    assertThat(plan(plain)).doesNotContain("on_cpu");
  }

  @Test
  void aKeyIsKnownStagesBeforeItIsUsed() {
    spark.conf().set("spark.sql.adaptive.enabled", true);
    Dataset<Row> query = spark.table("s").repartition(col("id")).groupBy("k").max("v");
    // The density is even, so five values of x make three groups.
    assertThat(query.collectAsList()).hasSize(3);
    assertOnlyValuesAreBatched(plan(query));
  }

  @Test
  void aKeyIsTheSameOnEveryPath() {
    assertThat(onEveryPath("SELECT DISTINCT pwl_gauss(nullif(float(x), 0)) FROM t ORDER BY 1"))
        .hasSize(3)
        .containsNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"PARTITIONED BY (k)", "CLUSTERED BY (k) INTO 2 BUCKETS"})
  void norAreTheKeysOfFiles(String layout) {
    spark.sql("CREATE TABLE keyed (v DOUBLE, k DOUBLE) USING parquet " + layout);
    try {
      assertOnlyValuesAreBatched(
          spark.sql("EXPLAIN INSERT INTO keyed SELECT v, k FROM s").first().getString(0));
    } finally {
      spark.sql("DROP TABLE keyed");
    }
  }

  @Test
  @SuppressWarnings("deprecation") // Table.schema, which Spark 3.5 and 4.0 still require.
  void norAreTheKeysOfACatalogsTable() {
    Dataset<Row> rows = spark.sql("SELECT v, k FROM s");
    Table bucketed =
        new Table() {
          @Override
          public String name() {
            return "bucketed";
          }

          @Override
          public StructType schema() {
            return rows.schema();
          }

          @Override
          public Transform[] partitioning() {
            return new Transform[] {Expressions.bucket(2, "k")};
          }

          @Override
          public Set<TableCapability> capabilities() {
            return Set.of();
          }
        };
    LogicalPlan write =
        AppendData.byName(
            DataSourceV2Relation.create(bucketed, Option.empty(), Option.empty()),
            rows.queryExecution().optimizedPlan(),
            Seqs.mapOf(Map.of()));
    assertThat(KeyCalls.markedIn(write).toString())
        .contains("on_cpu(pwl_gauss")
        .doesNotContain("on_cpu(pwl_erf");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id FROM s ORDER BY v DESC LIMIT 3",
        "SELECT /*+ REPARTITION(1) */ v FROM s",
        "SELECT v FROM s WHERE v > 0 ORDER BY id",
        "SELECT v / (SELECT sum(v) FROM s) FROM s",
        "SELECT a.v FROM s a JOIN t b USING (id)",
        "SELECT explode(array(v, 1)) FROM (SELECT v FROM s DISTRIBUTE BY id)"
      })
  void otherCallsAreStillBatched(String query) {
    assertThat(plan(spark.sql(query))).contains("PwlBatch").doesNotContain("on_cpu");
  }
}
