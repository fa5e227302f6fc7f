package io.sparkpwl.internal.expressions;

import static org.apache.spark.sql.functions.udf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class ApproxSqlTest extends SqlTest {
  private static final AtomicLong CALLS = new AtomicLong();
  private static final CountDownLatch SAMPLING = new CountDownLatch(1);

  @BeforeEach
  void columnsOfEachKind() {
    spark.sql(
        """
        CREATE TEMP VIEW v AS SELECT *, named_struct('a', x, 'b', -x) AS s, CAST(x AS FLOAT) AS f,
          CAST(i AS DECIMAL(3, 0)) AS whole,
          CAST(x AS DECIMAL(9, 3)) AS d, CAST(x AS STRING) AS text, 1.7e9 + x * 3600 AS epoch
        FROM (SELECT CAST(id AS INT) AS i, id / 32D - 1 AS x FROM range(0, 400, 1, 1))
        """);
  }

  private void assertApproximates(DoubleUnaryOperator exact, String variable, String call) {
    Dataset<Row> query = spark.sql("SELECT %s, %s FROM v".formatted(variable, call));
    assertThat(query.queryExecution().optimizedPlan().toString()).contains("segments=");
    assertWithin(1e-6, exact, query.collectAsList());
  }

  @Test
  void isWithinToleranceInsideAndExactOutside() {
    String formula = "pow(sin(x), 2) * exp(-x/3) + log1p(x)";
    givenX(null, Double.NaN, -2.0, -0.5, 0.0, 0.123, 9.99, 10.0, 10.5, Double.POSITIVE_INFINITY);
    for (Row row :
        rowsOnEveryPath("SELECT x, pwl_approx(%1$s, 0, 10), %1$s FROM t".formatted(formula))) {
      if (row.get(0) instanceof Double x && x >= 0 && x <= 10) {
        assertThat(row.getDouble(1)).isCloseTo(row.getDouble(2), within(1e-6));
      } else {
        assertThat(row.get(1)).isEqualTo(row.get(2));
      }
    }
    assertThat(onEveryPath("SELECT pwl_approx(coalesce(x, 7), 0, 1) FROM t WHERE x IS NULL"))
        .containsExactly(7.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          exp(x)                                        | 0, 30, rtol => 1e-6   | 0    | 1e-6 | 1
          IF(x < 100, 0.1 * x, 5 + 0.2 * sqrt(x) * x)   | 0, 1000               | 1e-6 | 0    | 100
          try_divide(1, x)                              | -1, 1                 | 1e-6 | 0    | 0
          try_divide(sin(x), x - 1)                     | -1, 4, 0, 1e-7        | 0    | 1e-7 | 1
          ln(x)                                         | 0, 1e9, 1e-9, 1e-6    | 1e-9 | 1e-6 | 0
          IF(x = 0.1234567D, 9, x)                      | 0, 1                  | 1e-6 | 0    | 0.1234567
          1.4745e-50 * pow(x, 3) / expm1(4.79924e-11 * x / 300) | 1e12, 1e14    | 5.2e-18 | 0 | 1.76e13
          """)
  void keepsItsBoundOnAndBesideASpecialPoint(
      String formula, String terms, double tolerance, double rtol, double point) {
    givenX(
        DoubleStream.concat(
                DoubleStream.of(0, Math.ulp(point)),
                DoubleStream.iterate(1e-14, d -> d < 1, d -> 3 * d)
                    .map(d -> d * Math.max(1, point)))
            .flatMap(d -> DoubleStream.of(point - d, point + d))
            .boxed()
            .toArray(Double[]::new));
    for (Row row :
        rowsOnEveryPath(
            "SELECT pwl_approx(%1$s, %2$s), double(%1$s) FROM t".formatted(formula, terms))) {
      if (row.get(1) instanceof Double exact && Double.isFinite(exact)) {
        assertThat(row.getDouble(0))
            .isCloseTo(exact, within(Math.max(tolerance, rtol * Math.abs(exact))));
      } else {
        assertThat(row.get(0)).isEqualTo(row.get(1));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"INT", "FLOAT", "DECIMAL(9, 3)", "DECIMAL(38, 18)"})
  void aPoleAndARootAreExactInEveryType(String type) {
    String formula = "try_divide(double(x - 2), double(x - 5))";
    String query =
        "SELECT count_if((a <=> b OR abs(a - b) <= 1e-6 * abs(b)) IS NOT TRUE) FROM (SELECT"
            + " pwl_approx(%1$s, 0, 10, rtol => 1e-6) a, %1$s b FROM (SELECT CAST(id / 8 AS %2$s) x FROM range(81)))";
    assertThat(spark.sql(query.formatted(formula, type)).first().getLong(0)).isZero();
  }

  @Test
  void anErrorInAGapIsTheExpressionsOwnAndOnlyForItsRow() {
    String query =
        "SELECT max(pwl_approx(IF(x = 1, raise_error('no'), x), 0, 2)) FROM v WHERE x <= %s";
    assertThat(number(query.formatted(0.5))).isCloseTo(0.5, within(1e-6));
    assertThatThrownBy(() -> number(query.formatted(1))).hasMessageContaining("USER_RAISED");
  }

  @Test
  void infoReportsTheGapsAndTheRelativeError() {
    Row info =
        spark
            .sql("SELECT pwl_info(pwl_approx(tan(x), 1, 2, rtol => 1e-5)) AS i FROM v")
            .selectExpr("i.tolerance", "i.rtol", "size(i.gaps)", "i.gaps[0].lo", "i.gaps[0].hi")
            .first();
    assertThat(List.of(info.get(0), info.get(1), info.get(2))).containsExactly(0.0, 1e-5, 1);
    assertThat(info.getDouble(3)).isBetween(Math.PI / 2 - 1e-5, Math.PI / 2);
    assertThat(info.getDouble(4)).isBetween(Math.PI / 2, Math.PI / 2 + 1e-5);
  }

  @Test
  void theVariableMayBeOfManyKinds() {
    assertApproximates(Math::sin, "x", "pwl_approx(sin(s.a), 0, 10)");
    assertApproximates(Math::sin, "x", "transform(array(x), e -> pwl_approx(sin(e), 0, 10))[0]");
    assertApproximates(Math::sin, "x", "pwl_approx(sin(text), 0, 10)");
    assertApproximates(Math::exp, "f", "pwl_approx(exp(f), 0, 5)");
    assertApproximates(Math::exp, "d", "pwl_approx(exp(d), 0, 5)");
    assertApproximates(i -> i % 7, "i", "pwl_approx(i % 7, 0, 300)");
    assertApproximates(i -> i % 7, "i", "pwl_approx(whole % 7, -1e4, 1e4)");
    assertApproximates(i -> i == 357 ? 9 : 0, "i", "pwl_approx(if(i = 357, 9, 0), 0, 2e9)");
    assertApproximates(
        t -> Math.sin(t / 3600), "epoch", "pwl_approx(sin(epoch / 3600), 1.7e9, 1.7e9 + 36000)");
    assertApproximates(Math::sin, "max(x)", "pwl_approx(sin(max(x)), 0, 20)");
    assertApproximates(
        Math::sin, "max(x) OVER (ORDER BY i)", "pwl_approx(sin(max(x) OVER (ORDER BY i)), 0, 20)");
    assertThat(
            spark
                .sql("SELECT i FROM v GROUP BY i HAVING pwl_approx(sqrt(abs(sum(x))), 0, 4) > 3")
                .count())
        .isEqualTo(79);
  }

  @Test
  void theExpressionsOwnCodeFindsItsInputsInEveryOperator() {
    String call = "pwl_approx(sin(a.i / 7) + ln(a.i / 7), 10, 20)";
    String query =
        """
        SELECT b.id %% 2, max(%1$s), max(a.i / 7 + %1$s), count(%1$s), min(a.i / 7)
        FROM v a JOIN range(40) b ON a.i = b.id AND (%1$s > b.id - 99 OR a.i = 0)
        GROUP BY 1 ORDER BY 1
        """;
    List<Row> expected = spark.sql(query.formatted("(sin(a.i / 7) + ln(a.i / 7))")).collectAsList();
    List<Row> found = spark.sql(query.formatted(call)).collectAsList();
    assertThat(found).hasSize(2);
    for (int row = 0; row < 2; row++) {
      for (int column = 0; column < 5; column++) {
        assertThat(((Number) found.get(row).get(column)).doubleValue())
            .isCloseTo(((Number) expected.get(row).get(column)).doubleValue(), within(1e-6));
      }
    }
  }

  @Test
  void takesExpressionsThatSparkRewrites() {
    assertApproximates(
        x -> x >= 0 && x <= 2 ? x * (2 - x) : 0,
        "x",
        "pwl_approx(if(x * 2 BETWEEN 0 AND 4, x * (2 - x), nvl(nullif(0, 1), 5)), -1, 5)");
    assertApproximates(
        x -> (x + 2) * x + 3,
        "x",
        "pwl_approx(aggregate(array(1, 2, 3), 0D, (a, c) -> a * x + c), 0, 2)");
    assertApproximates(Math::sin, "x", "pwl_approx(sin(x), -pi(), (2 * pi()), '1e-7')");
    assertThat(number("SELECT pwl_approx(sqrt(4), 0, 1)")).isEqualTo(2);
  }

  @Test
  void aUdfIsDesignedOncePerQueryAndThenCalledOnlyOutside() {
    UDF1<Double, Double> counted =
        x -> {
          CALLS.incrementAndGet();
          return Math.cos(x);
        };
    spark.udf().register("slow", counted, DataTypes.DoubleType);
    CALLS.set(0);
    spark.sql("SELECT pwl_approx(slow(x), 0, 20) FROM v");
    long oneDesign = CALLS.getAndSet(0);
    Dataset<Row> twice =
        spark.sql("SELECT x, pwl_approx(slow(x), 0, 20), 2 * pwl_approx(slow(x), 0, 20) FROM v");
    assertThat(CALLS.getAndSet(0)).isEqualTo(oneDesign);
    assertWithin(1e-6, Math::cos, twice.collectAsList());
    assertThat(CALLS.get()).isEqualTo(32);
  }

  @Test
  @SuppressWarnings({"rawtypes", "unchecked"})
  void takesATypedScalaUdf() {
    scala.Function1<Object, Object> function =
        (scala.Function1<Object, Object> & java.io.Serializable) x -> Math.tanh((Double) x);
    scala.reflect.api.TypeTags universe =
        (scala.reflect.api.TypeTags) scala.reflect.runtime.package$.MODULE$.universe();
    scala.reflect.api.TypeTags.TypeTag tag = universe.TypeTag().Double();
    spark.udf().register("typed", udf(function, tag, tag));
    assertApproximates(Math::tanh, "x", "pwl_approx(typed(x), 0, 20)");
  }

  @Test
  void aUdfThatFailsIsRefusedWithItsPoint() {
    UDF1<Double, Double> partial = x -> List.of(0.0).get(x.intValue());
    spark.udf().register("partial", partial, DataTypes.DoubleType);
    assertThat(analysisError("SELECT pwl_approx(partial(x), 0, 2) FROM v"))
        .contains("fails at x = 1.0");
  }

  @Test
  void theDefaultToleranceIsTheSessions() {
    spark.conf().set("spark.pwl.tolerance", "0.01");
    assertThat(number("SELECT max(abs(pwl_approx(sin(x), -1, 12) - sin(x))) FROM v"))
        .isBetween(0.001, 0.01);
  }

  @Test
  void roundingUnderATenthOfTheToleranceGetsATable() {
    assertApproximates(f -> Math.exp(-f * f / 2), "f", "pwl_approx(exp(-f*f/2), -5, 5)");
    assertApproximates(f -> Math.exp(-f * f / 2), "f", "pwl_approx(exp(-f*f/2), -5, 9)");
    assertApproximates(Math::sin, "x", "pwl_approx(round(sin(x), 7), 0, 10)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CAST(id / 100 AS DECIMAL(10, 2))      | exp(-x)             | 0, 10
          CAST(id / 100 AS DECIMAL(10, 2))      | ln(1 + x)           | 0, 10
          CAST(id / 100 AS DECIMAL(10, 2))      | x * 1.2             | 0, 10
          CAST(id / 100 AS DECIMAL(10, 2))      | floor(x) + x % 0.07 | 0.005, 9.995
          CAST(id * id / 100 AS DECIMAL(20, 2)) | ln(1 + x)           | 0, 1e15
          CAST(id / 100.2 AS DECIMAL(3, 2))     | exp(-x)             | -1e3, 1e3
          CAST(id / 100.2 AS DECIMAL(3, 2))     | exp(x / 9)          | 0.011, 0.012
          CAST(id / 101 AS DECIMAL(38, 18))     | ln(1 + x)           | 0, 10
          CAST(id / 101 AS DECIMAL(38, 30))     | ln(1 + x)           | 0, 10
          CAST(id / 100 AS FLOAT)               | floor(x)            | 0, 10
          CAST(100 + id / 1000 AS FLOAT)        | x * x               | 100, 101
          1700000000000000001 + id * 86399999999 | sin(x / 3.6e12)    | 1.7e18, 1.7001e18
          1700000000000000001 + id * 9999999    | sin((x - 1700000000000000000) / 1e9) | 1.7e18, 1.70000001e18
          id * id * id * id * id * id           | ln(1 + x)           | 0, 1e18
          """)
  void holdsAtTheValuesThatTheVariableCanTake(String variable, String formula, String interval) {
    String query =
        "SELECT max(abs(pwl_approx(%2$s, %3$s) - (%2$s))) FROM (SELECT %1$s AS x FROM range(1001))";
    assertThat(number(query.formatted(variable, formula, interval))).isLessThanOrEqualTo(1e-6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1700000000000000000 + id * 997 | 1700000000000000000 | 1e6  | %s %% 2
          1700000000000000000 + id * 997 | 1700000000000000000 | 1e6  | if(%s = 1700000000000000997, 9, 0)
          1700000000000000000 + id * 997 | 1700000000000000000 | 1e6  | sin((%s - 1700000000000000000) / 1e5)
          1700000000 + id * 0.000000997  | 1700000000          | 1e-3 | sin((%s - 1700000000) * 1000)
          """)
  void aVariableFinerThanADoubleGetsARemedyThatWorks(
      String variable, String origin, String width, String formula) {
    spark
        .sql("SELECT %s AS t FROM range(1000)".formatted(variable))
        .createOrReplaceTempView("events");
    assertThat(
            analysisError(
                "SELECT pwl_approx(%1$s, %2$s, %2$s + %3$s) FROM events"
                    .formatted(formula.formatted("t"), origin, width)))
        .contains("subtract an origin such as 1700000000");
    String shifted =
        "SELECT max(abs(pwl_approx(%s, 0, %s) - (%s))) FROM (SELECT t, t - %s AS u FROM events)"
            .formatted(
                formula.formatted("(u + " + origin + ")"), width, formula.formatted("t"), origin);
    assertThat(number(shifted)).isLessThanOrEqualTo(1e-6);
  }

  @Test
  void samplesABuiltInByItsExactFormula() {
    DoubleUnaryOperator bell = x -> 1000 * normalDensity(x);
    assertApproximates(bell, "x", "pwl_approx(1000 * pwl_gauss(x), -1, 12, 1e-6)");
    assertApproximates(
        x -> x * bell.applyAsDouble(0.3), "x", "pwl_approx(x * 1000 * pwl_gauss(0.3), -1, 12)");
    assertApproximates(
        x -> bell.applyAsDouble(x) + bell.applyAsDouble(x - 2) + bell.applyAsDouble(x / 2) / 2,
        "x",
        "pwl_approx(1000 * (pwl_gauss(x) + pwl_gauss(x, 2, 1) + pwl_gauss(x, 0, 2)), -1, 12)");
    assertApproximates(
        x -> 10 * Math.sin(x), "x", "pwl_approx(10 * pwl_approx(sin(x), -1, 12, 0.1), -1, 12)");
    assertThat(onEveryPath("SELECT pwl_approx(1000 * pwl_gauss(0.3), 0, 1)").get(0))
        .isCloseTo(bell.applyAsDouble(0.3), within(1e-6));
    spark.conf().set("spark.sql.codegen.factoryMode", "NO_CODEGEN");
    assertApproximates(bell, "x", "pwl_approx(1000 * pwl_gauss(x), -1, 12)");
  }

  private void define(String signature, String body) {
    assumeTrue(!spark.version().startsWith("3."), "Functions in SQL came with Spark 4.");
    spark.sql("CREATE TEMPORARY FUNCTION %s RETURNS DOUBLE RETURN %s".formatted(signature, body));
  }

  @Test
  void looksIntoSqlFunctions() {
    define("height()", "1000");
    define("bell(z DOUBLE)", "height() * pwl_gauss(z)");
    define("quick(z DOUBLE)", "pwl_approx(bell(z), -1, 12)");
    DoubleUnaryOperator bell = x -> 1000 * normalDensity(x);
    assertApproximates(bell, "x", "pwl_approx(bell(x), -1, 12)");
    assertApproximates(bell, "x", "pwl_approx(height() * pwl_gauss(x), -1, height() / 50)");
    assertApproximates(bell, "x", "quick(x)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "unix_seconds(current_timestamp())",
        "unix_seconds(now())",
        "unix_timestamp()",
        "unix_date(current_date)",
        "second(localtimestamp())",
        "unix_date(CAST('Today' AS DATE))",
        "length(current_user())",
        "length(current_schema())",
        "length(current_timezone())",
        "rand()",
        "(SELECT max(id) FROM range(3))"
      })
  void aSqlFunctionThatDependsOnMoreThanItsArgumentIsRefused(String term) {
    define("changing(z DOUBLE)", "z + " + term);
    define("wrapped(z DOUBLE)", "2 * changing(z)");
    for (String formula : List.of("changing(x)", "wrapped(x)", "x + changing(1)", "changing(1)")) {
      assertThat(analysisError("SELECT pwl_approx(%s, 0, 1) FROM v".formatted(formula)))
          .contains("must be deterministic");
    }
    assertThat(analysisError("SELECT pwl_approx(x, 0, changing(1)) FROM v"))
        .contains("must be a constant number");
  }

  @Test
  void aDesignLeavesTheCatalogFreeAndHeedsAnInterrupt() throws Exception {
    UDF1<Double, Double> endless =
        x -> {
          SAMPLING.countDown();
          new CountDownLatch(1).await();
          return x;
        };
    spark.udf().register("endless", endless, DataTypes.DoubleType);
    FutureTask<?> query =
        new FutureTask<>(() -> spark.sql("SELECT pwl_approx(endless(x), 0, 1) FROM v"));
    Thread designing = new Thread(query);
    designing.start();
    try {
      assertThat(SAMPLING.await(1, TimeUnit.MINUTES)).isTrue();
      assertThat(CompletableFuture.supplyAsync(() -> number("SELECT max(abs(x)) FROM v")))
          .succeedsWithin(Duration.ofMinutes(1))
          .isEqualTo(399 / 32.0 - 1);
    } finally {
      designing.interrupt();
    }
    assertThatThrownBy(query::get).hasRootCauseInstanceOf(CancellationException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          exp(x), 0, 30                      | an rtol of 1e-06
          x, 0, 1, rtol => 1                 | rtol must be
          x, 0, 1, rtol => i                 | rtol must be a constant number
          sqrt(x), -1, 1                     | NaN at x = -1.0
          ln(x), -1, 1                       | x = -1.0 (it is NULL there)
          if(x < 1, x, raise_error('no')), 0, 2 | fails at x = 1.0
          f * f, 0, 100                      | FLOAT, whose rounding noise
          f * f, 0, 10                       | cast the variable to DOUBLE
          round(sin(x), 4), 0, 10            | too many jumps for a tolerance of 1.0E-6
          x + length(current_user()), 0, 1   | deterministic
          x + unix_date(date('today')), 0, 1 | deterministic
          x + rand(), 0, 1                   | deterministic, but (v.x + rand())
          x + unix_timestamp(), 0, 1         | deterministic
          x + i, 0, 1                        | v.x and v.i
          s.a + s.b, 0, 1                    | one numeric variable
          x > 0, 0, 1                        | must be numeric
          x, 1, 1                            | lo < hi
          x, 0, double('inf')                | finite
          x, 0, i                            | hi must be a constant number
          x, NULL, 1                         | lo must be a constant number
          x, 0, (SELECT 1)                   | hi must be a constant number
          x, 0, 1, 0                         | tolerance must be a positive number
          sin(x), 0, 100, 1e-13              | tightest that can be had
          """)
  void refusesWithTheCause(String arguments, String cause) {
    assertThat(analysisError("SELECT pwl_approx(%s) FROM v".formatted(arguments)))
        .startsWith("pwl_approx: ")
        .contains(cause);
  }
}
