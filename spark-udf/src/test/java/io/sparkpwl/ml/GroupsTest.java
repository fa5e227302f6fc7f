package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Groups of several columns, of odd values, and in great numbers. */
@Slow
class GroupsTest {
  private final Frames frames = new Frames();

  @TempDir Path folder;

  /** Checks every {@code stride}-th group, which the last column of the rows names. */
  private static void checkGroups(KernelDensityModel model, Dataset<Row> rows, int stride) {
    Map<Object, List<Row>> groups = new LinkedHashMap<>();
    for (Row row : model.transform(rows).collectAsList()) {
      groups.computeIfAbsent(row.getAs("name"), any -> new ArrayList<>()).add(row);
    }
    List<List<Row>> all = List.copyOf(groups.values());
    assertThat(model.numGroups()).isEqualTo(all.size());
    for (int group = 0; group < all.size(); group += stride) {
      List<Row> scored = all.get(group);
      DirectDensity exact =
          new DirectDensity(DensityKernel.GAUSSIAN, new double[] {1}, Frames.numbers(scored, "x"));
      Frames.check(exact, scored, 1e-4, 1 + scored.size() / 10, "x");
    }
  }

  private KernelDensityModel reloaded(KernelDensityModel model) throws IOException {
    model.write().overwrite().save(folder + "/model");
    return KernelDensityModel.load(folder + "/model");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void valuesThatJavaWouldMergeStayApart(boolean distributed) throws IOException {
    Dataset<Row> rows =
        frames
            .distributed(distributed)
            .values(
                "name, x, day, time, bytes",
                "(1, 0D, DATE'1582-10-10', TIMESTAMP'1582-10-10 01:00:00', CAST(X'FF' AS STRING)),"
                    + " (2, 1, DATE'1582-10-11', TIMESTAMP'1582-10-11 01:00:00', CAST(X'FE' AS STRING)),"
                    + " (3, 2, NULL, NULL, NULL), (4, 3, DATE'1582-10-15', now(), '')");
    for (String column : List.of("day", "time", "bytes")) {
      Dataset<Row> steady = rows.localCheckpoint();
      KernelDensityModel model =
          new KernelDensity().setInputCols("x").setBandwidth(1).setGroupCol(column).fit(steady);
      checkGroups(
          column.equals("bytes") ? reloaded(model) : model, steady.select("name", "x", column), 1);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void severalColumnsMakeOneGroup(boolean distributed) throws IOException {
    Dataset<Row> rows =
        frames
            .distributed(distributed)
            .values(
                "name, x, a, b",
                "(1, 0D, 'p', 'q'), (1, 1, 'p', 'q'), (2, 2, 'p\",\"q', NULL), (3, 3, NULL, 'null'),"
                    + " (4, 4, 'null', NULL), (5, 5, NULL, NULL), (6, 6, 'pq', '')")
            .selectExpr("name", "x", "a", "named_struct('b', b) s");
    KernelDensityModel model =
        reloaded(
            new KernelDensity()
                .setInputCols("x")
                .setBandwidth(1)
                .setGroupCols("a", "s.b")
                .fit(rows));
    checkGroups(model, rows, 1);
    assertThat(Frames.column(model.summary(), "group"))
        .contains("[\"p\",\"q\"]", "[null,\"null\"]", "[\"p\\u0022,\\u0022q\",null]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.copy(ParamMap.empty()).setGroupCols("a").transform(rows))
        .withMessageContaining("fitted with 2 group columns, not 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.copy(ParamMap.empty()).setGroupCol("a").transform(rows))
        .withMessageContaining("both set");
    if (!distributed) {
      model.register(frames.spark, "by_two");
      assertThat(rows.selectExpr("by_two(a, s.b, x)").columns())
          .containsExactly("by_two(a, s.b, x)");
      assertThat(frames.spark.sql("SELECT by_two('pq', '', 6)").first().getDouble(0))
          .isEqualTo(1 / Math.sqrt(2 * Math.PI), Offset.offset(1e-12));
    }
  }

  @Test
  void aLiteralNameComesBeforeANestedField() {
    Dataset<Row> rows =
        frames.spark.sql(
            "SELECT id * 10 AS `s.a`, named_struct('a', id, 'b.c', id * 100) s FROM range(2)");
    for (Map.Entry<String, Double> spread : Map.of("s.a", 10.0, "S.b.c", 100.0).entrySet()) {
      assertThat(new KernelDensity().setInputCols(spread.getKey()).fit(rows).fittedBandwidth()[0])
          .isEqualTo(spread.getValue() / Math.sqrt(2) * Math.pow(2, -0.2), Offset.offset(1e-9));
    }
  }

  /** More groups than a task tallies, with two large ones among them, one of which is bad. */
  @ParameterizedTest
  @ValueSource(strings = {"20k", "64m"})
  void largeGroupsAreFoundAmongManySmallOnes(String broadcastSize) throws IOException {
    frames.spark.conf().set(Frames.BROADCAST_SIZE, broadcastSize);
    Dataset<Row> rows =
        frames
            .spark
            .range(0, 24_000, 1, 2)
            .selectExpr(
                "CASE id % 4 WHEN 0 THEN -1 WHEN 1 THEN -2 ELSE id DIV 4 END AS name",
                "IF(id = 5, double('inf'), 30 * randn(1)) AS x");
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x")
            .setBandwidth(1)
            .setGroupCol("name")
            .setHandleInvalid("skip")
            .fit(rows);
    for (KernelDensityModel each : List.of(model, reloaded(model))) {
      assertThat(each.skippedGroups()).containsExactly("-2");
      assertThat(each.numRows()).isEqualTo(18_000);
      assertThat(each.summary().count()).isEqualTo(6001);
      checkGroups(each, rows.where("name != -2"), 50);
      assertThat(each.transform(rows).where("name = -2 AND density IS NOT NULL").count()).isZero();
    }
  }

  @Test
  void anErrorNamesTheFirstOfManyBadGroups() {
    Dataset<Row> rows =
        frames.distributed(true).spark.range(5000).selectExpr("10000 + id g", "1 x");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KernelDensity().setInputCols("x").setGroupCol("g").fit(rows))
        .withMessageContainingAll(
            "5000 of the 5000 groups", "'10000', '10001'", "'10019' and 4980 more");
  }
}
