package io.sparkpwl.ml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.DirectImages;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Bounds, periods, the globe, a full covariance and times. Fixed values are from SciPy's direct
 * sums.
 */
@Slow
class GeometriesTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final String FIJI =
      "(179.6, -17), (179.8, -17.2), (179.9, -16.9), (-179.9, -17.1), (170, -17)";

  private final Frames frames = new Frames();
  @TempDir Path folder;

  private static double[] scores(KernelDensityModel model, Dataset<Row> rows, String output) {
    return Frames.numbers(model.transform(rows).collectAsList(), output);
  }

  private KernelDensityModel reloaded(KernelDensityModel model) throws IOException {
    model.write().overwrite().save(folder + "/model");
    return KernelDensityModel.load(folder + "/model");
  }

  @Test
  void waitsStopAtZero() {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0")
            .setBandwidth(0.5)
            .setLowerBounds(0)
            .setCdfCol("cdf")
            .fit(frames.points(1, 0.1, 0.3, 0.6, 1.2, 2.5));
    Dataset<Row> queries = frames.points(1, 0, -1e-9, 50);
    assertThat(scores(model, queries, "density"))
        .containsExactly(new double[] {0.752679495, 0, 0}, within(7e-5));
    assertThat(scores(model, queries, "cdf"))
        .containsExactly(new double[] {0, 0, 1}, within(1e-12));
  }

  @Test
  void hoursPassMidnightInAFunctionAndAStream() throws Exception {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0")
            .setBandwidth(1)
            .setPeriods(24)
            .fit(frames.points(1, 22.5, 23, 23.5, 23.75, 12));
    model.register(frames.spark, "hour_density");
    assertThat(frames.spark.sql("SELECT hour_density(0.25)").first().getDouble(0))
        .isCloseTo(0.184425833, withinPercentage(0.01));
    frames.points(1, 48.25, -23.75).write().parquet(folder + "/hours");
    List<Row> streamed = new ArrayList<>();
    VoidFunction2<Dataset<Row>, Long> keep = (batch, id) -> streamed.addAll(batch.collectAsList());
    model
        .transform(frames.spark.readStream().schema("x0 double").parquet(folder + "/hours"))
        .writeStream()
        .foreachBatch(keep)
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    assertThat(Frames.numbers(streamed, "density"))
        .containsExactly(new double[] {0.184425833, 0.184425833}, within(2e-5));
  }

  @Test
  void theDateLineIsolatesNobody() {
    Dataset<Row> rows = frames.values("lon, lat", FIJI);
    double[] logs =
        scores(
            new KernelDensity()
                .setInputCols("lon", "lat")
                .setGeographic(true)
                .setBandwidth(50)
                .setLeaveOneOut(true)
                .fit(rows),
            rows,
            "log_density");
    assertThat(logs[4]).isLessThan(-200);
    assertThat(Arrays.stream(logs, 0, 4).boxed()).allMatch(log -> log > -11);
  }

  @Test
  void aFullCovarianceIsSciPys() throws IOException {
    Dataset<Row> rows =
        frames.spark.range(20).selectExpr("id AS x0", "id + IF(id % 2 = 0, 0.1, -0.1) AS x1");
    KernelDensityModel model =
        reloaded(new KernelDensity().setInputCols("x0", "x1").setCovariance("full").fit(rows));
    double[] logs = scores(model, frames.points(2, 10, 12, 19, 19), "log_density");
    assertThat(logs[0]).isCloseTo(-468.099, within(0.05));
    assertThat(logs[1]).isCloseTo(-3.01421, within(1.1e-4));
  }

  @Test
  void theQuarticKernelIsThatOfHeatMaps() {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0", "x1")
            .setKernel("quartic")
            .setBandwidth(100)
            .fit(frames.points(2, 0, 0, 60, 0, 0, 90));
    assertThat(scores(model, frames.points(2, 10, 20), "density")[0])
        .isCloseTo(5.27312157e-5, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({"DATE, 1, TIMESTAMP", "TIMESTAMP, 86400, DATE", "TIMESTAMP_NTZ, 86400, TIMESTAMP"})
  void datesCountInDaysAndTimestampsInSeconds(String type, double perDay, String otherType) {
    frames.spark.conf().set("spark.sql.session.timeZone", "Asia/Tokyo");
    Dataset<Row> days =
        frames.values("day", "'2024-03-01', '2024-03-02', '2024-03-04', '2024-03-08', NULL");
    Dataset<Row> rows = days.select(col("day").cast(type));
    KernelDensityModel model = new KernelDensity().setInputCols("day").fit(rows);
    assertThat(model.fittedBandwidth()[0] / perDay).isCloseTo(2.34609881, within(1e-8));
    model.register(frames.spark, "by_day");
    for (Dataset<Row> scored :
        List.of(model.transform(rows), rows.selectExpr("by_day(day) AS density"))) {
      assertThat(scored.first().<Double>getAs("density") * perDay)
          .isCloseTo(0.100595884, withinPercentage(0.01));
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.transform(days.select(col("day").cast(otherType))))
        .withMessageContainingAll("'day'", "Cast it to " + type);
  }

  /** Group 0 is large and is cut into blocks, and group 1 is small. */
  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, 1, true",
    "QUARTIC, 1, false",
    "EXPONENTIAL, 2, false",
    "GAUSSIAN, 2, true"
  })
  void imagesCrossBlocksAndLeaveWithTheirRow(DensityKernel kernel, int d, boolean periodic)
      throws IOException {
    String[] names = Frames.names(d);
    Dataset<Row> rows =
        frames
            .distributed(true)
            .spark
            .range(0, 2600, 1, 3)
            .selectExpr(
                "int(id >= 2570) AS g",
                "10 * pow(rand(1), 2) AS x0",
                "float(10 * rand(2)) AS x1",
                "exp(4 * rand(3)) AS w");
    double[] tens = DoubleStream.generate(() -> 10).limit(d).toArray();
    KernelDensity estimator =
        new KernelDensity()
            .setInputCols(names)
            .setGroupCol("g")
            .setWeightCol("w")
            .setKernel(kernel.label())
            .setLeaveOneOut(true)
            .setCdfCol(d == 1 ? "cdf" : "");
    KernelDensityModel model =
        (periodic
                ? estimator.setPeriods(tens)
                : estimator.setLowerBounds(new double[d]).setUpperBounds(tens))
            .fit(rows);
    model = kernel == DensityKernel.QUARTIC ? reloaded(model) : model;
    assertThat(model.isDistributed()).isTrue();
    List<Row> scored = model.transform(rows).collectAsList();
    for (Row group : model.summary().collectAsList()) {
      List<Row> own =
          group.getString(0).equals("0") ? scored.subList(0, 2570) : scored.subList(2570, 2600);
      double[] h = group.<Double>getList(3).stream().mapToDouble(x -> x).toArray();
      double[] points = Frames.numbers(own, names);
      for (int row = 0; row < 6; row++) {
        double[] others = Frames.numbers(own, "w");
        others[row] = 0;
        DirectImages exact =
            new DirectImages(
                kernel, h, Collections.nCopies(d, new Axis(0, 10, periodic)), points, others);
        exact.check(
            Arrays.copyOfRange(points, row * d, row * d + d),
            own.get(row).getAs("log_density"),
            1e-4);
        if (d == 1) {
          assertThat(own.get(row).<Double>getAs("cdf"))
              .isCloseTo(exact.cdf(points[row]), within(1e-4));
        }
      }
    }
  }

  @Test
  void aDistributedGlobeIsTheSumOverUnitVectors() throws IOException {
    Dataset<Row> rows =
        frames
            .distributed(true)
            .spark
            .range(0, 3000, 1, 3)
            .selectExpr("170 + 20 * rand(1) AS lon", "10 * rand(2) AS lat")
            .selectExpr(
                "array(lon, lat) AS place",
                "cos(radians(lat)) * cos(radians(lon)) AS x",
                "cos(radians(lat)) * sin(radians(lon)) AS y",
                "sin(radians(lat)) AS z");
    KernelDensityModel model =
        reloaded(
            new KernelDensity()
                .setFeaturesCol("place")
                .setGeographic(true)
                .setLeaveOneOut(true)
                .fit(rows));
    List<Row> scored = model.transform(rows).collectAsList();
    double km = model.fittedBandwidth()[0];
    // The root mean square of the two sides' standard deviations, by Scott's factor.
    assertThat(km)
        .isCloseTo(
            111.2 * Math.sqrt((400 + 100) / 24.0) * Math.pow(3000, -1 / 6.0), withinPercentage(3));
    double[] vectors =
        Arrays.stream(Frames.numbers(scored, "x", "y", "z")).map(x -> x * 6371.0088).toArray();
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, new double[] {km, km, km}, vectors);
    for (int row = 0; row < 3000; row += 100) {
      exact
          .without(row)
          .checkDepth(
              vectors,
              row,
              -Math.log(2 * Math.PI * km * km) - scored.get(row).<Double>getAs("log_density"),
              1e-4);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sj", "cv"})
  void aRuleGivesOneBandwidthForLargeAndSmallGroupsAndAnyPartitions(String rule) {
    Dataset<Row> rows =
        frames.spark.range(0, 3000, 1, 1).selectExpr("id % 2 * 1000 + randn(1) AS x", "0 AS g");
    KernelDensity estimator = new KernelDensity().setInputCols("x").setBandwidthRule(rule);
    double whole = estimator.fit(rows).fittedBandwidth()[0];
    assertThat(whole).isBetween(0.1, 3.0);
    assertThat(estimator.fit(rows.repartition(7)).fittedBandwidth()[0])
        .isCloseTo(whole, withinPercentage(1e-6));
    assertThat(estimator.setGroupCol("g").fit(rows).summary().first().<Double>getList(3).get(0))
        .isCloseTo(whole, withinPercentage(1e-6));
  }

  /** The expected bandwidth is from a direct solution of the equation, in NumPy. */
  @Test
  void sjResolvesThePeakOfALongTail() {
    Dataset<Row> rows = frames.spark.range(0, 2_400_000, 1, 2).selectExpr("exp(2 * randn(1)) AS x");
    double bandwidth =
        new KernelDensity().setInputCols("x").setBandwidthRule("sj").fit(rows).fittedBandwidth()[0];
    assertThat(bandwidth).isCloseTo(0.004855, withinPercentage(0.5));
  }

  private void assertRefused(KernelDensity estimator, String rows, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(frames.values("a, b, c", rows)))
        .withMessageContainingAll(words);
  }

  private static KernelDensity ab() {
    return new KernelDensity().setInputCols("a", "b");
  }

  @Test
  void badRowsAndParamsNameTheColumnAndTheRemedy() {
    String rows = "(1, 100, 201), (2, 50, 102), (-3, 7, 11), (4, 1, 6)";
    assertRefused(ab().setGeographic(true), rows, "'b'", "latitude past 90", "swapped");
    assertRefused(ab().setLowerBounds(0, -INFINITY), rows, "'a'", "beyond its bounds", "filter");
    assertRefused(
        ab().setLowerBounds(0), rows, "lowerBounds has 1 value", "'a', 'b'", "-Infinity for none");
    assertRefused(ab().setLowerBounds(0, 0).setUpperBounds(1, 0), rows, "'b'", "under upperBounds");
    assertRefused(ab().setPeriods(0, Double.NaN), rows, "'b'", "or 0 for none");
    assertRefused(ab().setPeriods(0, 1).setBandwidth(11), rows, "'b'", "10 times its period");
    assertRefused(
        ab().setPeriods(24, 0).setUpperBounds(9, 999), rows, "'a'", "both a period and a bound");
    assertRefused(ab().setPeriods(24, 0).setKernel("cauchy"), rows, "cauchy", "periods");
    assertRefused(ab().setGeographic(true).setKernel("cauchy"), rows, "cauchy", "geographic");
    assertRefused(ab().setGeographic(true).setBandwidth(1, 2), rows, "one bandwidth, in km");
    assertRefused(ab().setUpperBounds(9, 999).setCovariance("full"), rows, "full", "upperBounds");
    assertRefused(ab().setBandwidth(1).setCovariance("full"), rows, "full", "unset bandwidth");
    assertRefused(ab().setBandwidthRule("sj"), rows, "sj needs one dimension", "cv");
    assertRefused(
        ab().setInputCols("a", "b", "c").setCovariance("full"),
        rows,
        "'a' and column 'b' and column 'c' are collinear");
    assertRefused(ab().setInputCols("a").setGeographic(true), rows, "two dimensions");

    KernelDensityModel globe = ab().setGeographic(true).fit(frames.values("a, b", FIJI));
    assertThatThrownBy(() -> globe.transform(frames.values("b, a", FIJI)).collect())
        .hasStackTraceContaining("column 'b' has a latitude past 90");
  }
}
