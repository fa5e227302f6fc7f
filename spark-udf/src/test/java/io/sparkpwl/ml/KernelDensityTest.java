package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelDensityTest {
  private static final double TOLERANCE = 1e-4;

  private final Frames frames = new Frames();

  @Test
  void givesTheKnownValuesInTheTailAndAtThePeak() {
    Row tail =
        on("x0").setBandwidth(1).fit(frames.points(1, 0)).transform(frames.points(1, 40)).first();
    assertThat(tail.<Double>getAs("log_density")).isCloseTo(-800.918939, within(1e-6));
    Row peak =
        on("x0").setBandwidth(3).fit(frames.points(1, 5)).transform(frames.points(1, 5)).first();
    assertThat(peak.<Double>getAs("density")).isCloseTo(0.132981, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, 1, 1e-6, table",
    "GAUSSIAN, 5, 2000, tiles",
    "TOPHAT, 1, 1, quadrature",
    "EPANECHNIKOV, 2, 1, tiles",
    "QUARTIC, 1, 1, quadrature",
    "QUARTIC, 2, 1, tiles",
    "EXPONENTIAL, 16, 1, tiles",
    "LINEAR, 3, 1, tiles",
    "COSINE, 4, 1, tiles",
    "CAUCHY, 2, 1, tiles"
  })
  void agreesWithTheDirectSum(DensityKernel kernel, int d, double scale, String algorithm) {
    double[] samples = Frames.normal(1, 1000 * d, scale);
    KernelDensityModel model =
        on(Frames.names(d)).setKernel(kernel.label()).fit(frames.points(d, samples).repartition(3));
    assertThat(model.algorithm()).isEqualTo(algorithm);
    double[] queries = Frames.normal(2, 200 * d, 1.5 * scale);
    List<Row> scored = model.transform(frames.points(d, queries)).collectAsList();
    assertThat(Frames.numbers(scored, Frames.names(d))).isEqualTo(queries);
    DirectDensity exact = new DirectDensity(kernel, model.fittedBandwidth(), samples);
    Frames.check(exact, scored, TOLERANCE, 1, Frames.names(d));
  }

  @Test
  void theBiweightIsTheQuartic() {
    KernelDensityModel model =
        on("x0").setKernel("biweight").setBandwidth(2).fit(frames.points(1, 5));
    // 15/16 × (1 − 1/4)² / 2
    assertThat(model.transform(frames.points(1, 6)).first().<Double>getAs("density"))
        .isCloseTo(135.0 / 512, within(1e-12));
  }

  /** The expected values are SciPy's gaussian_kde; the last is its first times √5. */
  @ParameterizedTest
  @CsvSource({
    "scott, reliability, gaussian, 1, 6.069362885399332",
    "silverman, reliability, gaussian, 20, 6.428813868191783",
    "scott, frequency, gaussian, 1e-6, 4.234450492108303",
    "silverman, frequency, cauchy, 1, 4.48523091498199",
    "scott, reliability, epanechnikov, 1, 13.571507991867172"
  })
  void rulesMatchSciPyAndScaleWithTheData(
      String rule, String weightType, String kernel, double scale, double expected) {
    Dataset<Row> rows =
        frames
            .values("v, w", "(1, 3), (2, 1), (4, 2), (8, 1), (16, 5), (999, 0)")
            .selectExpr("(v + 1e6) * " + scale + "D AS x", "w")
            .repartition(4);
    KernelDensity estimator =
        on("x")
            .setWeightCol("w")
            .setWeightType(weightType)
            .setBandwidthRule(rule)
            .setKernel(kernel);
    assertThat(estimator.fit(rows).fittedBandwidth()[0])
        .isCloseTo(expected * scale, withinPercentage(1e-7));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void countsEqualRepeatedRowsEvenWhenOneIsLeftOut(boolean distributed) {
    Dataset<Row> counted =
        frames.distributed(distributed).values("x, w", "(1, 3), (2, 1), (40, 2), (7, 0), (1, 1)");
    KernelDensityModel model =
        on("x").setWeightCol("w").setWeightType("frequency").setLeaveOneOut(true).fit(counted);
    double[] repeated = {1, 1, 1, 2, 40, 40, 1};
    double[] h = on("x0").fit(frames.points(1, repeated)).fittedBandwidth();
    assertThat(model.fittedBandwidth()[0]).isCloseTo(h[0], withinPercentage(1e-11));
    DirectDensity all = new DirectDensity(DensityKernel.GAUSSIAN, h, repeated);
    List<DirectDensity> expected =
        List.of(all.without(0), all.without(3), all.without(4), all, all.without(6));
    List<Row> scored = model.transform(counted).collectAsList();
    for (int row = 0; row < expected.size(); row++) {
      Frames.check(expected.get(row), scored.subList(row, row + 1), TOLERANCE, 1, "x");
    }
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "1, true", "3, true"})
  void leavesOneOutEvenFarFromTheOthers(int d, boolean distributed) {
    double[] samples = Frames.normal(1, 1500 * d, 1);
    Arrays.setAll(samples, i -> i < d ? 60 : i % (7 * d) < d ? 0.5 : samples[i]);
    Dataset<Row> rows = frames.distributed(distributed).points(d, samples);
    KernelDensityModel model = on(Frames.names(d)).setLeaveOneOut(true).fit(rows);
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    List<Row> scored = model.transform(rows).collectAsList();
    for (int row = 0; row < 100; row++) {
      Frames.check(exact.without(row), scored.subList(row, row + 1), TOLERANCE, 1, Frames.names(d));
    }
  }

  @ParameterizedTest
  @CsvSource({"x, false", "x y, false", "x y, true"})
  void givesNullForMissingValuesAndZeroAtInfinity(String columns, boolean distributed) {
    frames.distributed(distributed);
    KernelDensityModel model =
        on(columns.split(" "))
            .setKernel("tophat")
            .setBandwidth(1)
            .setWeightCol("w")
            .fit(
                frames.values(
                    "x, y, w", "(0D, 0, 1D), (NULL, 0, 1), (double('NaN'), 0, 1), (3, 0, NULL)"));
    assertThat(List.of(model.numRows(), model.numLeftOut())).containsExactly(1L, 3L);
    Dataset<Row> scored =
        model.transform(
            frames.values(
                "x, y", "(NULL, 0), (double('NaN'), 0), (double('-inf'), 0), (1, 0), (0.5, 0)"));
    double none = Double.NEGATIVE_INFINITY;
    assertThat(Frames.column(scored, "log_density")).startsWith(null, null, none, none);
    List<Object> densities = Frames.column(scored, "density");
    assertThat(densities).startsWith(null, null, 0.0, 0.0);
    assertThat((Double) densities.get(4))
        .isCloseTo(columns.length() == 1 ? 0.5 : 1 / Math.PI, withinPercentage(0.01));
  }

  @Slow
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void givesTheCdfOnALine(boolean distributed) {
    double[] samples = Frames.normal(1, 3000, 1);
    KernelDensityModel model =
        on("x0")
            .setCdfCol("cdf")
            .setDensityCol("")
            .fit(frames.distributed(distributed).points(1, samples));
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    double[] queries = {Double.NEGATIVE_INFINITY, -5, -1, 0, 0.3, 2, 50, Double.POSITIVE_INFINITY};
    Dataset<Row> scored = model.transform(frames.points(1, queries));
    assertThat(scored.columns()).containsExactly("x0", "log_density", "cdf");
    assertThat(Frames.numbers(scored.collectAsList(), "cdf"))
        .containsExactly(Arrays.stream(queries).map(exact::cdf).toArray(), within(TOLERANCE));
  }

  @Slow
  @ParameterizedTest
  @CsvSource({"x, false", "x y, false", "x y, true"})
  void fitsThousandsOfGroupsWithNullAmongThem(String columnList, boolean distributed) {
    String[] columns = columnList.split(" ");
    Dataset<Row> rows =
        frames
            .distributed(distributed)
            .spark
            .range(0, 10_000, 1, 3)
            .selectExpr(
                "nullif(int(id % 2000), 0) AS g", "sin(id) * (id % 2000 + 1) AS x", "cos(id) AS y");
    KernelDensityModel model = on(columns).setGroupCol("g").fit(rows);
    assertThat(model.numGroups()).isEqualTo(2000);
    List<Row> summary = model.summary().collectAsList();
    // Scored with doubles for groups, where the training rows had ints.
    List<Row> scored =
        model.transform(rows.selectExpr("if(g = 3, -3, double(g)) AS g", "x", "y")).collectAsList();
    assertThat(scored.get(3).<Double>getAs("density")).isNull();
    for (int group : new int[] {0, 1, 77, 1999}) {
      List<Row> members =
          List.of(0, 1, 2, 3, 4).stream().map(i -> scored.get(group + 2000 * i)).toList();
      String key = group == 0 ? null : "" + group;
      Row fitted = summary.stream().filter(r -> Objects.equals(r.get(0), key)).findAny().get();
      double[] h = fitted.<Double>getList(3).stream().mapToDouble(v -> v).toArray();
      double[] x = Frames.numbers(members, "x");
      assertThat(h[0] / Math.sqrt(StatUtils.variance(x)))
          .isCloseTo(Math.pow(5, -1.0 / (columns.length + 4)), within(1e-12));
      DirectDensity exact =
          new DirectDensity(DensityKernel.GAUSSIAN, h, Frames.numbers(members, columns));
      Frames.check(exact, members, TOLERANCE, 1, columns);
    }
  }

  @Test
  void takesVectorsAndArrays() {
    double[] samples = Frames.normal(1, 300, 1);
    Dataset<Row> rows =
        new VectorAssembler()
            .setInputCols(Frames.names(3))
            .setOutputCol("v")
            .transform(frames.points(3, samples))
            .selectExpr("*", "array(x0, x1, x2) AS a", "if(x0 > 9, v, NULL) AS missing");
    double[] h = {0.3, 0.5, 2};
    KernelDensityModel model = new KernelDensity().setFeaturesCol("v").setBandwidth(h).fit(rows);
    DirectDensity exact = new DirectDensity(DensityKernel.GAUSSIAN, h, samples);
    model.registerLog(frames.spark, "kde");
    for (String column : List.of("v", "a")) {
      List<Row> scored = model.setFeaturesCol(column).transform(rows).collectAsList();
      Frames.check(exact, scored, TOLERANCE, 1, Frames.names(3));
      exact.check(
          samples, 0, rows.selectExpr("kde(" + column + ")").first().getDouble(0), TOLERANCE);
    }
    assertThat(Frames.column(model.setFeaturesCol("missing").transform(rows), "density"))
        .containsOnlyNulls();
  }

  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "2, true"})
  void takesColumnNamesLiterally(int d, boolean distributed) {
    Dataset<Row> rows =
        frames
            .distributed(distributed)
            .values("x, y, w, g, z", "(0D, 0D, 1, 'a', 1), (0, 0, 2, 'a', 2)")
            .toDF("a.b", "c `d`", "the weight", "g.`", "*");
    Dataset<Row> scored =
        on(Arrays.copyOf(new String[] {"a.b", "C `D`"}, d))
            .setBandwidth(1)
            .setWeightCol("the weight")
            .setGroupCol("g.`")
            .setDensityCol("p.`df")
            .fit(rows)
            .transform(rows);
    assertThat(scored.columns())
        .containsExactly("a.b", "c `d`", "the weight", "g.`", "*", "p.`df", "log_density");
    assertThat(scored.first().getDouble(5))
        .isCloseTo(Math.pow(2 * Math.PI, -d / 2.0), withinPercentage(0.01));
  }

  @Test
  void isASqlFunctionOfTheGroupAndTheColumns() {
    Dataset<Row> rows = frames.values("g, x, y", "('a', 0, 0), ('b', 3, 4)");
    on("x", "y").setGroupCol("g").setBandwidth(1).fit(rows).register(frames.spark, "kde");
    Row row =
        frames
            .spark
            .range(1)
            .selectExpr(
                "kde('a', id, 0.0)", "kde('b', id, 0D)", "kde('c', id, 0)", "kde('a', id, NULL)")
            .first();
    assertThat(row.getDouble(0)).isCloseTo(1 / (2 * Math.PI), withinPercentage(0.01));
    assertThat(row.getDouble(1)).isCloseTo(Math.exp(-12.5) / (2 * Math.PI), withinPercentage(0.01));
    assertThat(Arrays.asList(row.get(2), row.get(3))).containsOnlyNulls();
  }

  @Slow
  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void scoresAStream(int d, @TempDir Path folder) throws TimeoutException {
    double[] samples = Frames.normal(1, 50 * d, 1);
    Dataset<Row> rows = frames.points(d, samples);
    String input = folder.resolve("in").toString();
    rows.write().parquet(input);
    KernelDensityModel model = on(Frames.names(d)).fit(rows);
    List<Row> scored = new CopyOnWriteArrayList<>();
    VoidFunction2<Dataset<Row>, Long> sink = (batch, id) -> scored.addAll(batch.collectAsList());
    StreamingQuery query =
        model
            .transform(frames.spark.readStream().schema(rows.schema()).parquet(input))
            .writeStream()
            .foreachBatch(sink)
            .option("checkpointLocation", folder.resolve("state").toString())
            .start();
    query.processAllAvailable();
    query.stop();
    assertThat(scored).hasSize(50);
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    Frames.check(exact, scored, TOLERANCE, 1, Frames.names(d));
  }

  private static KernelDensity on(String... columns) {
    return new KernelDensity().setInputCols(columns);
  }
}
