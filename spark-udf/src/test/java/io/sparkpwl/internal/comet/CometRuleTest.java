package io.sparkpwl.internal.comet;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.testing.SqlTest;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.codegen.GenerateUnsafeProjection;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The plans that Comet would get. The compatibility tests run them under the real one. */
class CometRuleTest extends SqlTest {
  private static final String EXTENSIONS = "spark.sql.extensions";

  private final SparkConf application = spark.sparkContext().conf();
  private final String ours = application.get(EXTENSIONS);

  @BeforeEach
  void listComet() {
    givenX(0.0, -1.0, 40.0);
    application.set(EXTENSIONS, ours + ",org.apache.comet.CometSparkSessionExtensions");
  }

  @AfterEach
  void unlistIt() {
    application.set(EXTENSIONS, ours);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SELECT 2 * pwl_erf(x) FROM t                  | (2.0 * in_jvm(pwl_erf(x)))
          SELECT pwl_erf(x) - pwl_gauss(x) FROM t       | in_jvm((pwl_erf(x) - pwl_gauss(x)))
          SELECT pwl_erf(pwl_cauchy(x)) FROM t          | in_jvm(pwl_erf(pwl_cauchy(x)))
          SELECT x > 0 AND pwl_erf(1 / x) > 0.5 FROM t  | in_jvm(((x > 0.0) AND (pwl_erf((1.0 / x)) > 0.5)))
          SELECT 2 * sum(pwl_gauss(x)) FROM t           | (2.0 * sum(in_jvm(pwl_gauss(x))))
          SELECT sum(pwl_erf(1 / x)) FILTER (WHERE x > 0) FROM t | sum(in_jvm(if ((x > 0.0)) pwl_erf((1.0 / x)) else null))
          SELECT pwl_erf(max(x)) FROM t                 | in_jvm(pwl_erf(max(x)))
          SELECT pwl_cauchy(x) FROM t                   | (0.3183098861837907 / ((x * x) + 1.0))
          SELECT DISTINCT pwl_cauchy(x) FROM t          | in_jvm(on_cpu(pwl_cauchy(x)))
          SELECT pwl_cauchy(x, 0, 1e-200) FROM t        | in_jvm(pwl_cauchy(x, 0.0, 1.0E-200))
          SELECT pwl_cauchy(rand(1)) FROM t             | in_jvm(pwl_cauchy(rand(1)))
          """)
  void aCallIsWrappedOnceAndNoWiderThanPays(String query, String expected) {
    LogicalPlan plan = spark.sql(query).queryExecution().optimizedPlan();
    assertThat(plain(plan)).contains(expected).doesNotContainPattern("in_jvm.*in_jvm");
    assertThat(new CometRule(spark).apply(plan)).isEqualTo(plan);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x <> 0 AND pwl_erf(1 / x) > -2 AND pwl_gauss(1 / x) < 2",
        "NOT (x = 0 OR pwl_erf(1 / x) > 2 OR pwl_gauss(1 / x) > 2)",
        "(ln(x) > 0 OR ln(-x) > -1) AND pwl_erf(1 / x) > -2",
        "x <> 0 AND exists(array(x), v -> pwl_erf(1 / v) > -2)"
      })
  void aFiltersUdfSkipsWhatTheFilterSkips(String condition) {
    spark.conf().set("spark.sql.ansi.enabled", "true");
    LogicalPlan plan =
        spark.sql("SELECT x FROM t WHERE " + condition).queryExecution().optimizedPlan();
    Expression udf = ((Filter) plan).condition().find(InJvm::is).get();
    // Like Comet's loop, this computes repeated parts first.
    UnsafeProjection loop =
        GenerateUnsafeProjection.generate(Seqs.of(List.of(onTheFirstColumn(udf))), true);
    assertThat(
            Stream.of(0.0, -1.0, 40.0)
                .map(x -> loop.apply(new GenericInternalRow(new Object[] {x})).getBoolean(0)))
        .containsExactly(false, true, true);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date_add(if(x = 0, NULL, DATE'2020-01-01'), int(pwl_erf(1 / x)))",
        "ln(x) * (SELECT max(x) FROM t) * pwl_erf(1 / x)",
        "pwl_erf(1 / x) / (ln(x) + (SELECT max(x) FROM t))",
        "corr(ln(x), pwl_erf(1 / x))",
        "max_by(pwl_erf(1 / x), ln(x))"
      })
  void aCallThatOnlySparkWouldSkipIsLeftToIt(String value) {
    assertThat(optimized("SELECT " + value + " FROM t")).doesNotContain("in_jvm");
  }

  @Test
  void anOrStillShowsWhatCanPrunePartitions() {
    assertThat(
            optimized(
                "SELECT x FROM t WHERE (x < 1 AND pwl_erf(x) > 0) OR (x > 2 AND pwl_gauss(x) > 0)"))
        .contains("Filter (((x < 1.0) OR (x > 2.0)) AND in_jvm(");
  }

  @Test
  void aSumTooDeepForCometGoesInTheUdf() {
    assertThat(optimized("SELECT pwl_cauchy(x)" + " + x".repeat(60) + " FROM t"))
        .containsPattern("in_jvm\\({30,}pwl_cauchy");
  }

  @ParameterizedTest
  @CsvSource({
    "spark.comet.enabled, false",
    "spark.comet.exec.enabled, FALSE",
    "spark.comet.exec.scalaUDF.codegen.enabled, false",
    "spark.pwl.backend, gpu"
  })
  void aSessionCanSwitchItOff(String setting, String value) {
    spark.conf().set(setting, value);
    assertThat(optimized("SELECT pwl_cauchy(x) FROM t")).contains("[pwl_cauchy(x)");
  }

  @Test
  void anOperatorThatCometLeavesToSparkGivesTheSameResults() {
    assertWithin(1e-6, SqlTest::normalDensity, rowsOnEveryPath("SELECT x, pwl_gauss(x) FROM t"));
    assertWithin(
        1e-15,
        x -> 2 / Math.PI / (4 + (x - 1) * (x - 1)),
        rowsOnEveryPath("SELECT x, pwl_cauchy(x, 1, 2) FROM t"));
  }

  private static Expression onTheFirstColumn(Expression node) {
    return node instanceof Attribute
        ? new BoundReference(0, node.dataType(), true)
        : node.mapChildren(CometRuleTest::onTheFirstColumn);
  }

  private String optimized(String query) {
    return plain(spark.sql(query).queryExecution().optimizedPlan());
  }

  private static String plain(LogicalPlan plan) {
    return plan.toString().replaceAll("#\\d+|, tolerance=1.0E-6", "");
  }
}
