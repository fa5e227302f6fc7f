package io.sparkpwl.internal.rapids;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.HostColumnVector;
import ai.rapids.cudf.MemoryBuffer;
import com.nvidia.spark.RapidsUDF;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.SimulatedDriver;
import io.sparkpwl.testing.TestSpark;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jcuda.driver.CUresult;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Plays the plugin's part: takes the UDF from the plan, and calls it on cuDF's test doubles. */
@GpuTest
class RapidsTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final double NAN = Double.NaN;

  private final SparkSession spark = TestSpark.newSession();

  @BeforeEach
  void switchThePluginOn() {
    spark.sparkContext().conf().set("spark.plugins", "com.nvidia.spark.SQLPlugin");
    spark.sql(
        "CREATE TEMP VIEW t AS SELECT nullif(id / 2 - 2, 0) x, id / 8 m, 1 + id / 4 s FROM range(9)");
  }

  @AfterEach
  void switchItOff() {
    spark.sparkContext().conf().remove("spark.plugins");
    Cuda.setDevice(0);
    assertThat(MemoryBuffer.OPEN).hasValue(0);
  }

  @Test
  void aKeyIsNotHandedToThePlugin() {
    String plan =
        spark
            .sql("SELECT pwl_gauss(x), max(pwl_erf(x)) FROM t GROUP BY 1")
            .queryExecution()
            .optimizedPlan()
            .toString();
    // A UDF shows no tolerance.
    assertThat(plan)
        .containsPattern("on_cpu\\(pwl_gauss\\(.*tolerance")
        .containsOnlyOnce("tolerance");
  }

  @ParameterizedTest
  @EnumSource
  void builtInsKeepTheirBoundsInsideAndOutsideTheTable(BuiltIn function) {
    List<Reference> rows = Reference.of(function.sqlName());
    Double[] x = column(rows, Reference::x);
    Double[] found =
        function.scaling() == Scaling.PLAIN
            ? run(function.sqlName() + "(x)", x)
            : run(
                function.sqlName() + "(x, m, s)",
                x,
                column(rows, Reference::location),
                column(rows, Reference::scale));
    for (int i = 0; i < found.length; i++) {
      rows.get(i).check(found[i], 1e-6);
    }
  }

  @Test
  void specialValuesFollowTheContract() {
    Double[] x = {null, NAN, INF, -INF};
    assertThat(run("pwl_gauss(x)", x)).containsExactly(null, NAN, 0.0, 0.0);
    assertThat(run("pwl_cauchy(x)", x)).containsExactly(null, NAN, 0.0, 0.0);
    assertThat(run("pwl_besselj0(x)", x)).containsExactly(null, NAN, 0.0, 0.0);
    assertThat(run("pwl_norm_cdf(x)", x)).containsExactly(null, NAN, 1.0, 0.0);
    assertThat(run("pwl_erf(x)", x)).containsExactly(null, NAN, 1.0, -1.0);
    assertThat(run("pwl_norm_ppf(x)", of(0.0, 1.0, -0.1, 1.1)))
        .containsExactly(-INF, INF, NAN, NAN);
    for (String name : List.of("pwl_gauss", "pwl_cauchy", "pwl_norm_cdf", "pwl_norm_ppf")) {
      Double[] half = {0.5, 0.5, 0.5, 0.5};
      assertThat(run(name + "(x, m, s)", half, of(0.0, 0.0, 0.0, NAN), of(0.0, -1.0, NAN, 1.0)))
          .containsOnly(NAN);
    }
    assertThat(run("pwl_gauss(x)", of())).isEmpty();
  }

  @Test
  void constantsDoNotBecomeColumns() {
    assertThat(run("pwl_gauss(x, 1 + 2, 2)", of(5.0))[0]).isCloseTo(0.120985362, within(5e-7));
  }

  @Test
  void aNullInAnyColumnGivesNull() {
    Double[] found = run("pwl_gauss(x, m, s)", nullEvery(3), nullEvery(5), nullEvery(7));
    for (int i = 0; i < found.length; i++) {
      assertThat(found[i] == null).isEqualTo(i % 3 == 0 || i % 5 == 0 || i % 7 == 0);
    }
  }

  @Test
  void tablesFollowTheirRuleForTheOutside() {
    Double[] x = {-1.0, 0.25, null, NAN, INF};
    assertThat(run("pwl_interp(x, array(0, 1), array(2, 6))", x))
        .containsExactly(2.0, 3.0, null, NAN, 6.0);
    assertThat(run(eval(Outside.NULL), x)).containsExactly(null, 3.0, null, NAN, null);
    assertThat(run(eval(Outside.NULL), of(0.5, 7.0))).containsExactly(4.0, null);
    assertThat(run(eval(Outside.ERROR), of(0.25, null, NAN))).containsExactly(3.0, null, NAN);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(eval(Outside.ERROR), of(0.25, 7.0, null)))
        .withMessageStartingWith("7.0 is outside the table's interval [0.0, 1.0]");
  }

  @Test
  void approxLeavesRowsOutsideItsIntervalToTheExpression() {
    String call = "pwl_approx(sin(x), -1, 1)";
    assertThat(optimized(call).toString()).containsPattern("if .* pwl_approx\\(.* else SIN\\(");
    assertThat(run(call, of(0.5))[0]).isCloseTo(Math.sin(0.5), within(1e-6));
  }

  @Test
  void approxLeavesRowsInAGapToTheExpression() {
    String call = "pwl_approx(try_divide(1, x - 1), -2, 2, rtol => 1e-6)";
    assertThat(optimized(call).toString()).containsPattern("NOT isnan\\(pwl_approx\\(.* else ");
    Double[] found = run(call, of(1.0, 1.001));
    assertThat(found[0]).isNaN();
    assertThat(found[1]).isCloseTo(1000, within(1e-3));
    assertThat(spark.sql("SELECT %s FROM t WHERE x = 1".formatted(call)).first().get(0)).isNull();
  }

  @Test
  void aTablesGapIsOutsideAndItsStepsAreSharp() {
    Table broken = Table.piecewise(new double[] {0, 1, 2, 3, 4}, new double[] {0, 1, NAN, 5, 6});
    assertThat(run(eval(broken, Outside.NULL), of(0.5, 2.0, 3.0))).containsExactly(0.5, null, 5.0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(eval(broken, Outside.ERROR), of(2.0)))
        .withMessageStartingWith("2.0 is in the table's gap");
    assertThat(udfs(optimized(eval(broken, Outside.CLAMP)))).isEmpty();
    assertThat(
            run(
                "pwl_interp(x, array(0, 0, 1, 1), array(1, 2, 4, 9))",
                of(-1.0, 0.0, 0.5, 1.0, 2.0)))
        .containsExactly(1.0, 2.0, 3.0, 9.0, 9.0);
  }

  @Test
  void aPlanThatStaysOnTheCpuGivesTheSameRows() {
    String query =
        """
        SELECT pwl_gauss(x * 10), pwl_norm_cdf(x, m, s), pwl_cauchy(pwl_erf(x), 1, 2),
          pwl_approx(coalesce(exp(x), 7), -1, 1), %s, (SELECT max(pwl_besselj0(x)) FROM t)
        FROM t WHERE pwl_gauss(m) > 0.25 ORDER BY m"""
            .formatted(eval(Outside.NULL));
    assertThat(spark.sql(query).queryExecution().optimizedPlan().toString())
        .doesNotContain("tolerance=");
    var withPlugin = spark.sql(query).collectAsList();
    spark.conf().set("spark.rapids.sql.enabled", "false");
    assertThat(withPlugin).hasSize(8).isEqualTo(spark.sql(query).collectAsList());
  }

  @Test
  void callsStayAsTheyAreWithoutThePluginOrOnTheCpuBackend() {
    spark.conf().set("spark.pwl.backend", "cpu");
    assertThat(udfs(optimized("pwl_gauss(x)"))).isEmpty();
    spark.conf().unset("spark.pwl.backend");
    spark.conf().set("spark.rapids.sql.enabled", "false");
    assertThat(udfs(optimized("pwl_gauss(x)"))).isEmpty();
    spark.conf().unset("spark.rapids.sql.enabled");
    spark.sparkContext().conf().remove("spark.plugins");
    assertThat(udfs(optimized("pwl_gauss(x)"))).isEmpty();
  }

  @Test
  void equalCallsAreOneSubexpression() {
    List<ScalaUDF> calls = udfs(optimized("pwl_gauss(m) + pwl_gauss(m) * pwl_gauss(m, 0, 2)"));
    assertThat(calls.get(0).semanticEquals(calls.get(1))).isTrue();
    assertThat(calls.get(0).semanticEquals(calls.get(2))).isFalse();
  }

  @Test
  @GpuTest.Simulated
  void noRowVisitsTheHost() {
    RapidsUDF gauss = function("pwl_gauss(x)");
    Gpus.get(0);
    try (ColumnVector x = ColumnVector.fromBoxedDoubles(0.0, 30.0, null)) {
      SimulatedDriver.reset();
      gauss.evaluateColumnar(3, x).close();
    }
    assertThat(SimulatedDriver.count("uniform_hardware")).isOne();
    assertThat(SimulatedDriver.count("cuMemcpyDtoHAsync")).isZero();
  }

  @Test
  @GpuTest.Simulated
  void aFailureFreesTheResultsBuffers() {
    Gpus.get(0);
    SimulatedDriver.fail("cuLaunchKernel", 1, CUresult.CUDA_ERROR_OUT_OF_MEMORY);
    assertThatThrownBy(() -> run("pwl_gauss(x)", of(1.0, null)))
        .hasMessageContaining("cuLaunchKernel failed with CUDA_ERROR_OUT_OF_MEMORY");
  }

  @Test
  @GpuTest.Simulated
  void aDeviceThatFailsItsSelfTestMeansTheCpuUnlessTheGpuWasNamed() {
    Cuda.setDevice(2);
    SimulatedDriver.shiftTexels(0.5f);
    assertThat(run("pwl_interp(x, array(0, 1), array(2, 6))", of(0.25, null, 9.0)))
        .containsExactly(3.0, null, 6.0);
    assertThat(SimulatedDriver.count("columns_begin")).isZero();
    spark.conf().set("spark.pwl.backend", "gpu");
    assertThatThrownBy(() -> run("pwl_gauss(x)", of(1.0)))
        .hasMessageContainingAll("spark.pwl.backend is gpu", "failed its self-test");
  }

  private Double[] run(String call, Double[]... columns) {
    assertThat(udfs(optimized(call)).get(0).children().size()).isEqualTo(columns.length);
    RapidsUDF function = function(call);
    int rows = columns[0].length;
    ColumnVector[] inputs =
        Arrays.stream(columns).map(ColumnVector::fromBoxedDoubles).toArray(ColumnVector[]::new);
    try (ColumnVector result = function.evaluateColumnar(rows, inputs);
        HostColumnVector host = result.copyToHost()) {
      return IntStream.range(0, rows)
          .mapToObj(i -> host.isNull(i) ? null : host.getDouble(i))
          .toArray(Double[]::new);
    } finally {
      Arrays.stream(inputs).forEach(ColumnVector::close);
    }
  }

  /** The call's UDF, as an executor would receive it. */
  private RapidsUDF function(String call) {
    return (RapidsUDF)
        SerializationUtils.clone((Serializable) udfs(optimized(call)).get(0).function());
  }

  private Expression optimized(String call) {
    return spark.table("t").selectExpr(call).queryExecution().optimizedPlan().expressions().head();
  }

  private static List<ScalaUDF> udfs(Expression node) {
    return Stream.concat(
            node instanceof ScalaUDF udf ? Stream.of(udf) : Stream.empty(),
            Seqs.toList(node.children()).stream().flatMap(child -> udfs(child).stream()))
        .toList();
  }

  private static String eval(Outside outside) {
    return eval(Table.uniform(0, 1, new double[] {2, 6}), outside);
  }

  private static String eval(Table table, Outside outside) {
    return "pwl_eval(x, X'%s')"
        .formatted(HexFormat.of().formatHex(table.withOutside(outside).toBytes()));
  }

  private static Double[] of(Double... values) {
    return values;
  }

  private static Double[] column(List<Reference> rows, ToDoubleFunction<Reference> field) {
    return rows.stream().map(field::applyAsDouble).toArray(Double[]::new);
  }

  private static Double[] nullEvery(int period) {
    return IntStream.range(0, 1100)
        .mapToObj(i -> i % period == 0 ? null : 1.0)
        .toArray(Double[]::new);
  }
}
