package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.DirectImages;
import io.sparkpwl.testing.Slow;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code quantile}, {@code level}, {@code sample} and {@code grid}. */
@Slow
class InspectionTest {
  private final Frames frames = new Frames();

  @BeforeEach
  void activate() {
    SparkSession.setActiveSession(frames.spark);
  }

  @Test
  void aQuantileInvertsTheCdf() {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0")
            .setBandwidth(0.5)
            .fit(frames.points(1, 1, 2, 3, 40, 41));
    assertThat(model.quantile(0.25)).isCloseTo(1.75206, within(5e-4));
    assertThat(model.quantile(0.9)).isCloseTo(41.02527, within(5e-4));
    assertThat(model.quantile(1)).isInfinite();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.quantile(Double.NaN))
        .withMessageContaining("from 0 to 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.level(2))
        .withMessageContaining("from 0 to 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.grid(1))
        .withMessageContaining("from 2 to");
  }

  /** Group 0 is large, and is cut into blocks if the model is distributed. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachGroupHasItsOwnAnswers(boolean distributed) {
    Dataset<Row> rows =
        frames
            .distributed(distributed)
            .spark
            .range(0, 3030, 1, 3)
            .selectExpr(
                "int(id >= 3000) AS g",
                "IF(id >= 3000, NULL, DATE'2024-03-01') AS day",
                "-ln(rand(1)) AS x",
                "1 + 9 * rand(2) AS w");
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x")
            .setGroupCols("g", "day")
            .setWeightCol("w")
            .setBandwidth(0.3)
            .setLowerBounds(0)
            .setCdfCol("cdf")
            .fit(rows);
    List<Row> scored = model.transform(rows).collectAsList();
    List<Row> quantiles = model.quantileByGroup(0.8).orderBy("g").collectAsList();
    List<Row> levels = model.levelByGroup(0.9).orderBy("g").collectAsList();
    List<Row> draws = model.sample(4000, 7).collectAsList();
    List<Row> grid = model.grid(20).collectAsList();
    assertThat(model.sample(4000, 7).collectAsList())
        .isEqualTo(draws)
        .isNotEqualTo(model.sample(4000, 8).collectAsList());
    assertThat(model.grid(2).schema().toDDL()).startsWith("g INT,day DATE,x DOUBLE,density DOUBLE");
    assertThatIllegalStateException()
        .isThrownBy(() -> model.level(0.9))
        .withMessageContaining("levelByGroup");

    for (int g = 0; g < 2; g++) {
      List<Row> own = of(g, scored);
      double[] weights = Frames.numbers(own, "w");
      DirectImages exact =
          new DirectImages(
              DensityKernel.GAUSSIAN,
              new double[] {0.3},
              List.of(new Axis(0, Double.POSITIVE_INFINITY, false)),
              Frames.numbers(own, "x"),
              weights);
      assertThat(quantiles.get(g).get(1)).isEqualTo(own.get(0).get(1));
      assertThat(exact.cdf(quantiles.get(g).getDouble(2))).isCloseTo(0.8, within(1e-4));

      double level = levels.get(g).getDouble(2);
      assertThat(shareAbove(own, level * (1 - 1e-4))).isGreaterThanOrEqualTo(0.9);
      assertThat(shareAbove(own, level * (1 + 1e-4))).isLessThan(0.9);

      double[] drawn = Frames.numbers(of(g, draws), "x");
      assertThat(drawn).hasSize(4000).doesNotHaveDuplicates();
      for (double x : new double[] {0, 0.2, 1, 3}) {
        assertThat(Arrays.stream(drawn).filter(each -> each < x).count() / 4000.0)
            .isCloseTo(exact.cdf(x), within(0.025));
      }

      List<Row> curve = of(g, grid);
      assertThat(Frames.numbers(curve, "x")).hasSize(20).isSorted().startsWith(0);
      assertThat(curve.get(19).<Double>getAs("cdf")).isGreaterThan(0.999);
      curve.forEach(
          row -> exact.check(new double[] {row.getAs("x")}, row.getAs("log_density"), 1e-4));
    }
  }

  private static List<Row> of(int group, List<Row> rows) {
    return rows.stream().filter(row -> row.getInt(0) == group).toList();
  }

  private static double shareAbove(List<Row> scored, double level) {
    List<Row> above = scored.stream().filter(row -> row.<Double>getAs("density") >= level).toList();
    return Arrays.stream(Frames.numbers(above, "w")).sum()
        / Arrays.stream(Frames.numbers(scored, "w")).sum();
  }

  @Test
  void aLevelLeavesOneOutAsTransformDoes() {
    double[] rows = {0, 0, 0, 1, 5};
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0")
            .setBandwidth(1)
            .setLeaveOneOut(true)
            .setWeightCol("w")
            .fit(frames.points(1, rows).selectExpr("x0", "2 AS w"));
    DirectDensity exact = new DirectDensity(DensityKernel.GAUSSIAN, new double[] {1}, rows);
    exact.without(0).check(rows, 0, Math.log(model.level(0.6)), 1e-4);
    exact.without(3).check(rows, 3, Math.log(model.level(0.61)), 1e-4);
    exact.without(4).check(rows, 4, Math.log(model.level(1)), 1e-4);
  }

  @Test
  void aClocksCdfEndsAtOneAndNoColumnIsNamedTwice() {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x")
            .setGroupCol("level")
            .setPeriods(24)
            .setCdfCol("cdf")
            .fit(frames.values("level, x", "(1, 11), (1, 13)"));
    assertThat(Frames.numbers(model.grid(3).collectAsList(), "cdf"))
        .containsExactly(new double[] {0, 0.5, 1}, within(1e-4));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.levelByGroup(1))
        .withMessageContaining("setGroupCol");
    assertThat(model.setGroupCol("g").levelByGroup(1).columns()).containsExactly("g", "level");
  }

  @Test
  void aGridOnTheGlobeCrossesTheDateLineAndHoldsTheMass() {
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0", "x1")
            .setGeographic(true)
            .setKernel("quartic")
            .setBandwidth(200)
            .fit(frames.points(2, 179, 60, -178, 62));
    List<Row> grid = model.grid(80).collectAsList();
    double[] corners = Frames.numbers(List.of(grid.get(0), grid.get(80 * 80 - 1)), "x0", "x1");
    assertThat(corners[2] - corners[0]).isBetween(3.0, 12.0);
    double cell = Math.pow(111.195 / 79, 2) * (corners[2] - corners[0]) * (corners[3] - corners[1]);
    assertThat(
            grid.stream()
                .mapToDouble(
                    row -> row.getDouble(2) * cell * Math.cos(Math.toRadians(row.getDouble(1))))
                .sum())
        .isCloseTo(1, within(1e-3));
    // Each row is alone within its radius, so its density is half the kernel's peak.
    assertThat(model.level(1)).isCloseTo(1.5 / Math.PI / 200 / 200, withinPercentage(0.01));
  }

  @Test
  void drawsKeepACorrelationAndTimesKeepTheirTypes() {
    Dataset<Row> rows =
        frames
            .spark
            .range(500)
            .selectExpr(
                "DATE'2024-01-01' + int(id) AS `a.day`",
                "timestamp_seconds(id * 60 + 600 * randn(1)) AS at");
    KernelDensityModel model =
        new KernelDensity().setInputCols("a.day", "at").setCovariance("full").fit(rows);
    Dataset<Row> draws = model.sample(5000, 1);
    assertThat(draws.dtypes()).isEqualTo(rows.dtypes());
    String correlation = "corr(unix_date(`a.day`), unix_seconds(at))";
    assertThat(draws.selectExpr(correlation).first().getDouble(0))
        .isCloseTo(rows.selectExpr(correlation).first().getDouble(0), within(5e-4));
    Dataset<Row> grid = model.grid(3);
    assertThat(grid.schema().toDDL()).startsWith("`a.day` TIMESTAMP_NTZ,at TIMESTAMP,");
    assertThat(grid.select("`a.day`").collectAsList().get(4).<LocalDateTime>getAs(0))
        .isEqualTo("2024-09-06T12:00");
  }
}
