package io.sparkpwl.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.window;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.TestSpark;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ExplainMode;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The user's columns pass through {@code transform} as they would through a projection. */
@Slow
class PassThroughTest {
  private static final double[] SAMPLES = Frames.normal(1, 400, 1);
  private static final DirectDensity EXACT =
      new DirectDensity(DensityKernel.GAUSSIAN, new double[] {0.5, 0.5}, SAMPLES);

  private final Frames frames = new Frames();

  @TempDir Path folder;

  private KernelDensityModel model(boolean distributed) {
    return new KernelDensity()
        .setInputCols("x0", "x1")
        .setBandwidth(0.5)
        .fit(frames.distributed(distributed).points(2, SAMPLES));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsAttributesAliasesAndOddValues(boolean distributed) {
    Metadata marked = new MetadataBuilder().putString("ml_attr", "mine").build();
    Dataset<Row> rows =
        frames
            .values(
                "x0, x1, bytes, day, nested",
                "(0D, 1D, CAST(X'FFFE41' AS STRING), DATE'1582-10-10', map(1, array(2))),"
                    + " (1, NULL, NULL, NULL, NULL)")
            .withMetadata("x1", marked)
            .as("t");
    Dataset<Row> scored = model(distributed).transform(rows);
    assertThat(scored.schema().apply("x1").metadata()).isEqualTo(marked);
    assertThat(Frames.column(scored.select(rows.col("x0"), col("t.x1"), col("density")), "x0"))
        .containsExactly(0.0, 1.0);
    assertThat(
            scored
                .selectExpr("hex(bytes)", "string(day)", "nested[1][0]", "density IS NULL")
                .collectAsList())
        .containsExactly(
            RowFactory.create("FFFE41", "1582-10-10", 2, false),
            RowFactory.create(null, null, null, true));
  }

  /** Twelve files of 500 rows in three folders, read as a few partitions. */
  private Dataset<Row> table() {
    frames
        .spark
        .range(0, 6000, 1, 4)
        .selectExpr(
            "id",
            "randn(1) x0",
            "randn(2) x1",
            "named_struct('a', randn(3), 'b', id) s",
            "id % 3 day")
        .write()
        .partitionBy("day")
        .parquet(folder + "/table");
    return frames.spark.read().parquet(folder + "/table");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachRowKeepsItsFileAndItsPlace(boolean distributed) {
    Dataset<Row> table = table();
    String[] origin = {
      "id",
      "input_file_name()",
      "input_file_block_length()",
      "_metadata.file_name",
      "spark_partition_id()"
    };
    Dataset<Row> scored = model(distributed).transform(table).where("density >= 0");
    assertThat(scored.selectExpr(origin).collectAsList())
        .isEqualTo(table.selectExpr(origin).collectAsList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theScanIsPrunedAndFilteredAndNoJobRunsEarly(boolean distributed) throws TimeoutException {
    Dataset<Row> table = table();
    KernelDensityModel model = model(distributed).setInputCols("x0", "s.a");
    frames.spark.sparkContext().setJobGroup("transform", "", false);
    Dataset<Row> scored =
        model.transform(table).where("day = 1 AND x0 > 0 AND density < 1").select("log_density");
    String plan = scored.queryExecution().explainString(ExplainMode.fromString("formatted"));
    frames.spark.sparkContext().clearJobGroup();
    frames.spark.sparkContext().listenerBus().waitUntilEmpty();
    assertThat(frames.spark.sparkContext().statusTracker().getJobIdsForGroup("transform"))
        .isEmpty();
    assertThat(plan)
        .contains("ReadSchema: struct<x0:double,s:struct<a:double>>", "GreaterThan(x0,0.0)")
        .containsPattern("PartitionFilters: .*day#\\d+ = 1")
        .containsOnlyOnce(") PwlDensity");
    Dataset<Row> flat = model.transform(table).selectExpr("x0", "s.a", "density", "log_density");
    Frames.check(EXACT, flat.collectAsList(), 1e-4, 97, "x0", "a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "density < 9"})
  void onlyTheNestedFieldsThatPassThroughAreRead(String condition) {
    Dataset<Row> scored =
        model(false).transform(table()).where(condition).select("s.b", "id", "density");
    assertThat(scored.queryExecution().explainString(ExplainMode.fromString("formatted")))
        .contains("s:struct<b:bigint>");
    assertThat(scored.collectAsList())
        .hasSize(6000)
        .allMatch(row -> row.getLong(0) == row.getLong(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "3000; SELECT count(*) FROM t WHERE score(a, b) IN (SELECT score(a, b) FROM t)",
        "10; SELECT count(*) FROM t WHERE score(a, b) = (SELECT min(score(a, b)) FROM t r WHERE r.g = t.g)",
        "10; SELECT count(*) FROM t JOIN (SELECT g, min(score(a, b)) m FROM t GROUP BY g) USING (g) WHERE score(a, b) <= m",
        "1; SELECT count(*) FROM t WHERE score(a, b) = (SELECT max(score(a, b)) FROM t WHERE g = 3)",
        "3000; SELECT count(DISTINCT score(a, b)) FROM (FROM t UNION ALL SELECT /*+ REPARTITION(3) */ * FROM t)",
        "2999; SELECT count(*) FROM t WHERE score(a, id * 99) < -20 AND 1 / id > 0"
      })
  void batchingChangesNoAnswer(long expected, String sql) throws AnalysisException {
    model(false).registerLog(frames.spark, "score");
    frames
        .spark
        .range(0, 3000, 1, 2)
        .selectExpr("id", "id % 10 g", "sin(id) a", "cos(3 * id) b")
        .createTempView("t");
    assertThat(frames.spark.sql(sql).first().getLong(0)).isEqualTo(expected);
  }

  @Test
  void aFilterOnAScoreStaysAboveAJoinThatRemovesRowsWhichCannotBeLeftOut() {
    Dataset<Row> rows = frames.values("id, x", "(1, 1D), (2, 2), (3, 4), (4, 99)");
    Dataset<Row> training = rows.join(frames.values("id", "(1), (2), (3)"), "id");
    KernelDensityModel model =
        new KernelDensity().setInputCols("x").setBandwidth(1).setLeaveOneOut(true).fit(training);
    assertThat(Frames.column(model.transform(training).where("density < 0.05"), "id"))
        .containsExactly(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void scoresCanBeCachedAndJoinedToThemselves(boolean distributed) {
    Dataset<Row> scored = model(distributed).transform(frames.points(2, 0, 1, 2, 3));
    Dataset<Row> pairs =
        scored.as("a").crossJoin(scored.as("b")).where("a.density > b.density").select("a.*");
    assertThat(Frames.column(pairs, "x0")).containsExactly(0.0);
    Frames.check(EXACT, scored.cache().collectAsList(), 1e-4, 1, "x0", "x1");
    scored.unpersist();
  }

  @Test
  void aWatermarkSurvivesSoThatAWindowCanAppend() throws Exception {
    String rows =
        "(TIMESTAMP'2024-01-01 00:00:01', 0D, 1D), (TIMESTAMP'2024-01-01 00:09:00', 2, 3)";
    Dataset<Row> stored = frames.values("time, x0, x1", rows);
    stored.coalesce(1).write().parquet(folder + "/events");
    Dataset<Row> stream =
        frames
            .spark
            .readStream()
            .schema(stored.schema())
            .parquet(folder + "/events")
            .withWatermark("time", "1 second");
    List<Row> closed = new CopyOnWriteArrayList<>();
    VoidFunction2<Dataset<Row>, Long> collect = (batch, id) -> closed.addAll(batch.collectAsList());
    StreamingQuery query =
        model(false)
            .transform(stream)
            .groupBy(window(col("time"), "1 minute"))
            .avg("log_density")
            .writeStream()
            .outputMode("append")
            .foreachBatch(collect)
            .start();
    query.processAllAvailable();
    query.stop();
    assertThat(closed).hasSize(1);
    EXACT.check(new double[] {0, 1}, 0, closed.get(0).getDouble(1), 1e-4);
  }

  @Test
  void aSessionWithNoExtensionScoresInBatchesAndAnyOtherRowByRow()
      throws ReflectiveOperationException {
    SparkSession plain = TestSpark.sessionWithoutExtension();
    Dataset<Row> rows = plain.range(50).selectExpr("id / 25 AS x0", "1 - id / 50 AS x1");
    Dataset<Row> scored = model(false).transform(rows);
    assertThat(scored.queryExecution().executedPlan().toString()).contains("PwlDensity");
    Frames.check(EXACT, scored.collectAsList(), 1e-4, 1, "x0", "x1");

    scored.createOrReplaceGlobalTempView("scored_elsewhere");
    Dataset<Row> elsewhere = plain.newSession().table("global_temp.scored_elsewhere");
    assertThat(elsewhere.queryExecution().executedPlan().toString()).doesNotContain("PwlDensity");
    Frames.check(EXACT, elsewhere.collectAsList(), 1e-4, 1, "x0", "x1");
    plain.catalog().dropGlobalTempView("scored_elsewhere");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "1; SELECT x0, x1, score(x0, x1) s FROM t",
        "1; SELECT x0, x1, max(score(x0, x1)) s FROM t GROUP BY x0, x1",
        "2; SELECT x0, x1, score(x0, x1) s FROM t WHERE x0 > 0 AND score(x0, x1) < 0",
        "1; SELECT x0, x1, IF(score(x0, x1) < 0, score(x0, x1), 0) s FROM t",
        "1; SELECT x0, x1, score(max(x0), max(x1)) s FROM t GROUP BY x0, x1 ORDER BY score(x0, x1) LIMIT 9",
        "1; SELECT x0, x1, score(x1 => x1, x0 => x0) s FROM t",
        "0; SELECT DISTINCT x0, x1, score(x0, x1) s FROM t",
        "0; SELECT x0, x1, IF(x0 > -9, score(x0, x1), 0) s FROM t",
        "0; SELECT x0, x1, transform(array(x0), x -> score(x, x1))[0] s FROM t",
        "1; SELECT x0, x1, (SELECT max(score(u.x0, u.x1)) FROM t u WHERE u.x0 = t.x0) s FROM t"
      })
  void aFunctionIsBatchedWhereverEveryRowNeedsIt(int operators, String sql)
      throws AnalysisException {
    model(false).registerLog(frames.spark, "score");
    frames.spark.range(40).selectExpr("id / 10 AS x0", "int(id % 3) AS x1").createTempView("t");
    Dataset<Row> result =
        frames.spark.sql(sql).selectExpr("x0", "x1", "s log_density", "exp(s) density");
    String plan = result.queryExecution().sparkPlan().toString();
    assertThat(plan.split("PwlDensity", -1)).as(plan).hasSize(operators + 1);
    Frames.check(EXACT, result.collectAsList(), 1e-4, 1, "x0", "x1");
  }
}
