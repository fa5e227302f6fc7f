package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.sparkpwl.testing.Slow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each error names the column, the cause and the remedy. */
@Slow
class BadInputTest {
  private static final String GOOD = "(1, 5, 1), (2, 7, 1)";

  private static final AtomicInteger READINGS = new AtomicInteger();

  private final Frames frames = new Frames();

  static Stream<Arguments> mistakes() {
    UnaryOperator<KernelDensity> plain = kde -> kde;
    UnaryOperator<KernelDensity> weighted = kde -> kde.setWeightCol("w");
    return Stream.of(
        mistake("(1, 0.1D, 3), (2, 0.1, 7)", weighted, "column 'y' is constant", "set bandwidth"),
        mistake("(1e300, 5, 1), (3e300, 7, 1)", plain, "'x' has a spread too great", "rescale it"),
        mistake(GOOD, kde -> kde.setBandwidth(1e299), "is 1.0E299", "rescale the column"),
        mistake("(1e-300, 5, 1), (3e-300, 7, 1)", plain, "spread is too small", "rescale"),
        mistake("(1, 5, 1)", plain, "single row in columns 'x', 'y'", "set bandwidth"),
        mistake("(1, double('inf'), 1), (2, 7, 1)", plain, "'y' has an infinite", "filter"),
        mistake("(1, 5, -1), (2, 7, 1)", weighted, "'w' has a negative weight", "filter"),
        mistake("(1, 5, double('inf')), (2, 7, 1)", weighted, "'w' has an infinite", "filter"),
        mistake("(1, 5, 0), (2, 7, 0)", weighted, "column 'w' are zero", "positive weight"),
        mistake("(1, 5, 1e308), (2, 7, 1e308)", weighted, "'w' add up to over", "scale them"),
        mistake(
            "(1, 5, 0.2), (2, 7, 0.3)",
            kde -> kde.setWeightCol("w").setWeightType("frequency"),
            "counts in column 'w'",
            "reliability"),
        mistake("(NULL, 5, 1), (2, NULL, 1)", plain, "no usable rows in columns 'x'", "NULL"),
        mistake("(1, 'a', 1)", plain, "Column 'y' in inputCols must be numeric", "Cast"),
        mistake(GOOD, kde -> kde.setInputCols("z"), "Column 'z' does not exist", "x, y, w"),
        mistake(GOOD, kde -> kde.setGroupCol("z"), "Column 'z' does not exist", "groupCol"),
        mistake(GOOD, kde -> kde.setBandwidth(1, 0), "of column 'y' is 0.0", "positive"),
        mistake(GOOD, kde -> kde.setBandwidth(Double.NaN), "'x', 'y' is NaN", "positive"),
        mistake(GOOD, kde -> kde.setBandwidth(1, 2, 3), "3 values for columns 'x'", "one for each"),
        mistake(GOOD, kde -> kde.setCdfCol("cdf"), "cdfCol needs one dimension", "Unset"),
        mistake(GOOD, kde -> kde.setDensityCol("W"), "Column 'W' exists", "densityCol"),
        mistake(GOOD, kde -> kde.setFeaturesCol("x"), "both are set", "inputCols"),
        mistake(GOOD, kde -> kde.setKernel("box"), "kernel must be one of gaussian", "'box'"),
        mistake(GOOD, kde -> kde.setTolerance(1e-12), "tolerance must be from 1.0E-9", "1.0E-12"),
        mistake(
            "(1, 5, 1)", kde -> kde.setBandwidth(1).setLeaveOneOut(true), "single row", "unset"));
  }

  private static Arguments mistake(
      String rows, UnaryOperator<KernelDensity> setUp, String cause, String remedy) {
    return Arguments.of(cause, remedy, rows, setUp);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("mistakes")
  void fitNamesTheCause(
      String cause, String remedy, String rows, UnaryOperator<KernelDensity> setUp) {
    Dataset<Row> data = frames.values("x, y, w", rows);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> setUp.apply(new KernelDensity().setInputCols("x", "y")).fit(data))
        .withMessageContainingAll(cause, remedy);
  }

  @Test
  void fitNeedsARow() {
    Dataset<Row> none = frames.values("x, y, w", GOOD).limit(0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KernelDensity().setInputCols("x").setGroupCol("y").fit(none))
        .withMessageContaining("no usable rows in column 'x'");
  }

  @Test
  void badGroupsAreNamedOrSkipped() {
    Dataset<Row> rows = frames.values("g, x", "('a', 1), ('a', 2), (NULL, 3), ('c', 4), ('c', 4)");
    KernelDensity estimator = new KernelDensity().setInputCols("x").setGroupCol("g");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(rows))
        .withMessageContainingAll(
            "2 of the 3 groups in column 'g'",
            "In group NULL, there is a single row",
            "In group 'c', column 'x' is constant",
            "handleInvalid");
    KernelDensityModel model = estimator.setHandleInvalid("skip").fit(rows);
    assertThat(model.skippedGroups()).containsExactly(null, "c");
    assertThat(Frames.column(model.transform(rows), "density").stream().map(d -> d == null))
        .containsExactly(false, false, true, true, true);
  }

  @Test
  void vectorsMustHaveOneLength() {
    Dataset<Row> rows = frames.values("v", "(array(1, 2)), (array(3))");
    assertThatThrownBy(() -> new KernelDensity().setFeaturesCol("v").fit(rows))
        .hasMessageContaining("2 dimensions, but a row of column 'v' has 1");
  }

  @Test
  void leaveOneOutRefusesNewRowsAndBinnedModels() {
    KernelDensity estimator = new KernelDensity().setInputCols("x0");
    KernelDensityModel small = estimator.fit(frames.points(1, 1, 2)).setLeaveOneOut(true);
    assertThatThrownBy(() -> small.transform(frames.points(1, 3)).collect())
        .hasMessageContaining("[3.0] in column 'x0' is not one");
    Dataset<Row> many = frames.spark.range(100_000).toDF("x0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(many).setLeaveOneOut(true).transform(many))
        .withMessageContaining("Fit it again with leaveOneOut");
  }

  @Test
  void aModelKeepsWhatItWasFittedWith() {
    Dataset<Row> rows = frames.values("x, y, w", GOOD);
    KernelDensityModel model = new KernelDensity().setInputCols("x").fit(rows);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.transform(rows, new ParamMap().put(model.kernel(), "tophat")))
        .withMessageContaining("fit again");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.setGroupCol("y").transform(rows))
        .withMessageContaining("fitted without a groupCol");
  }

  @Test
  void theBroadcastSizeMustBeASize() {
    frames.spark.conf().set(Frames.BROADCAST_SIZE, "lots");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KernelDensity().setInputCols("x0").fit(frames.points(1, 1, 2)))
        .withMessageContainingAll(Frames.BROADCAST_SIZE, "64m", "'lots'");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fitRefusesRowsThatChangeBetweenItsPasses(boolean distributed) {
    READINGS.set(0);
    FilterFunction<Long> firstPassAndABit = id -> READINGS.incrementAndGet() <= 13;
    Dataset<Row> rows =
        frames.distributed(distributed).spark.range(10).filter(firstPassAndABit).toDF("x");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KernelDensity().setInputCols("x").fit(rows))
        .withMessageContainingAll("training rows changed", "checkpoint");
  }

  @Test
  void groupsMustBeOfTheKindThatWasFitted() {
    KernelDensity estimator =
        new KernelDensity().setInputCols("x").setGroupCol("g").setBandwidth(1);
    KernelDensityModel model = estimator.fit(frames.values("g, x", "(DATE'2020-01-01', 1)"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.transform(frames.values("g, x", "(TIMESTAMP'2020-01-01', 1)")))
        .withMessageContainingAll("'g' holds a timestamp", "date", "Cast");
  }

  @Test
  void groupsMustNotBeCollated() {
    assumeFalse(frames.spark.version().startsWith("3."), "collations came with Spark 4");
    Dataset<Row> rows =
        frames.values("g, x", "('a', 1), ('A', 2)").selectExpr("g COLLATE UTF8_LCASE AS g", "x");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KernelDensity().setInputCols("x").setGroupCol("g").fit(rows))
        .withMessageContainingAll("Column 'g'", "UTF8_BINARY");
  }
}
