package io.sparkpwl.internal.rapids;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.Pools;
import com.nvidia.spark.RapidsUDF;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.SimulatedDriver;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import jcuda.driver.CUresult;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plays the plugin's part: takes the UDF from the plan, and calls it on cuDF's test doubles. */
@GpuTest
class RapidsTest extends UnderRapids {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final double NAN = Double.NaN;
  private static final int UNFIT_DEVICE = 2;

  @BeforeEach
  void makeTheTable() {
    spark.sql(
        "CREATE TEMP VIEW t AS SELECT nullif(id / 2 - 2, 0) x, id / 8 m, 1 + id / 4 s FROM range(9)");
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
  void approxLeavesRowsOutsideItsIntervalOrInAGapToTheExpression() {
    Double[] sines = run("pwl_approx(sin(x), -1, 1)", of(0.5, 3.0, null, NAN));
    assertThat(sines[0]).isCloseTo(Math.sin(0.5), within(1e-6));
    assertThat(sines).endsWith(Math.sin(3), null, NAN);
    Double[] found = run("pwl_approx(try_divide(1, x - 1), -2, 2, rtol => 1e-6)", of(1.0, 1.001));
    assertThat(found[0]).isNull();
    assertThat(found[1]).isCloseTo(1000, within(1e-3));
  }

  @Test
  void aTablesGapIsOutsideAndItsStepsAreSharp() {
    Table broken = Table.piecewise(new double[] {0, 1, 2, 3, 4}, new double[] {0, 1, NAN, 5, 6});
    assertThat(run(eval(broken, Outside.NULL), of(0.5, 2.0, 3.0))).containsExactly(0.5, null, 5.0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(eval(broken, Outside.ERROR), of(2.0)))
        .withMessageStartingWith("2.0 is in the table's gap");
    assertThat(run(eval(broken, Outside.CLAMP), of(-1.0, 1.5, 2.5, 9.0)))
        .containsExactly(0.0, Math.nextDown(1.0), 5.0, 6.0);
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
  void onlyRowsThatNeedTheFormulaVisitTheHost() {
    Double[] x = {0.25, null, NAN, -1e3, 1e3};
    for (String call :
        List.of(
            "pwl_gauss(x)",
            "pwl_norm_cdf(x, 1, 2)",
            "pwl_erf(x)",
            "pwl_beta_pdf(x, 2, 3, tolerance => 1e-3)",
            "pwl_beta_logpdf(x, 2, 3, tolerance => 1e-3)",
            "pwl_approx(exp(x / 1000), -1000, 1000)",
            eval(Outside.CLAMP),
            eval(Outside.NULL))) {
      run(call, x);
      assertThat(Pools.bytesToHost).as("only the count, for %s", call).isEqualTo(Integer.BYTES);
    }
    Double[] many = new Double[1000];
    Arrays.setAll(many, i -> i == 777 ? 30.0 : 0.5);
    assertThat(run("pwl_gauss(x)", many)[777]).isCloseTo(1.4736461348785476e-196, within(1e-205));
    assertThat(Pools.bytesToHost).isLessThan(32);
  }

  @Test
  void flatTailsAndEdgesAreTheFormulasOwn() {
    assertThat(run("pwl_beta_pdf(x, 1, 1, 0, 49)", of(-1e-300, 0.0, 49.0, 49.0001, 1e9)))
        .containsExactly(0.0, 1.0 / 49, 1.0 / 49, 0.0, 0.0);
    assertThat(run("pwl_gamma_logpdf(x, 1)", of(-1.0, 1e6))).containsExactly(-INF, -1e6);
    assertThat(run("pwl_t_sf(x, 300)", of(-1e9, 1e9))).containsExactly(1.0, 0.0);
    // The standard density has underflowed here, and the scale brings it back.
    assertThat(run("pwl_gauss(x, 0, 1e-100)", of(40e-100))[0])
        .isCloseTo(1.463270250838303e-248, within(1e-257));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, UNFIT_DEVICE})
  @GpuTest.Simulated
  void aBatchOfUnansweredRowsCrossesInSlices(int device) {
    useDevice(device);
    Double[] x = new Double[150_001];
    Arrays.setAll(x, i -> i % 7 == 0 ? null : i % 50 == 1 ? (Double) 0.0 : (Double) (i - 70_000.5));
    Double[] found = run("pwl_approx(coalesce(ln(x + 1), if(isnull(x), 1d, NULL)), 0, 0.25)", x);
    for (int i = 0; i < x.length; i++) {
      Double expected =
          x[i] == null ? (Double) 1.0 : x[i] > -1 ? (Double) Math.log(x[i] + 1) : null;
      if (expected == null ? found[i] != null : !(Math.abs(found[i] - expected) <= 1e-6)) {
        fail("Row %d gave %s, and not %s.", i, found[i], expected);
      }
    }
    assertThat(Pools.largestCopy).isLessThanOrEqualTo(512 << 10);
  }

  @Test
  @GpuTest.Simulated
  void aBatchTakesAllItsMemoryFromThePools() {
    for (String call : List.of(eval(Outside.ERROR), "pwl_norm_ppf(x)")) {
      RapidsUDF function = function(call);
      try (ColumnVector x = Columns.of(0.0, 1e-200, null)) {
        function.evaluateColumnar(3, x).close();
        SimulatedDriver.reset();
        Pools.resetCounts();
        function.evaluateColumnar(3, x).close();
      }
      assertThat(SimulatedDriver.count("cuMemAlloc")).isEqualTo(Pools.deviceAllocations);
      assertThat(SimulatedDriver.count("cuMemHostAlloc")).isEqualTo(Pools.hostAllocations);
      assertThat(SimulatedDriver.count("cuStreamCreate")).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, UNFIT_DEVICE})
  @GpuTest.Simulated
  void whicheverAllocationFailsRapidsCanRetry(int device) {
    useDevice(device);
    RapidsUDF function = function("pwl_norm_ppf(x)");
    try (ColumnVector x = Columns.of(0.0, 1.0, null)) {
      int open = Pools.open;
      for (int passing = 0; Pools.beforeFailure < 0; passing++) {
        Pools.beforeFailure = passing;
        try (ColumnVector result = function.evaluateColumnar(3, x)) {
          assertThat(result.toDoubles()).containsExactly(-INF, INF, null);
          assertThat(passing).isGreaterThan(3);
          break;
        } catch (Pools.RetryOom expected) {
          assertThat(Pools.open).isEqualTo(open);
        }
      }
    }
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
    useDevice(UNFIT_DEVICE);
    assertThat(run("pwl_interp(x, array(0, 1), array(2, 6))", of(0.25, null, 9.0)))
        .containsExactly(3.0, null, 6.0);
    assertThat(SimulatedDriver.count("cuLaunchKernel")).isZero();
    spark.conf().set("spark.pwl.backend", "gpu");
    assertThatThrownBy(() -> run("pwl_gauss(x)", of(1.0)))
        .hasMessageContainingAll("spark.pwl.backend is gpu", "failed its self-test");
  }

  private static void useDevice(int device) {
    Cuda.setDevice(device);
    if (device == UNFIT_DEVICE) {
      SimulatedDriver.shiftTexels(0.5f);
      assertThatThrownBy(() -> Gpus.get(device)).hasMessageContaining("failed its self-test");
      SimulatedDriver.reset();
    }
  }

  private Double[] run(String call, Double[]... columns) {
    ScalaUDF udf = udfs(optimized(call)).get(0);
    assertThat(udf.children().size()).isEqualTo(columns.length);
    ColumnVector[] inputs = Arrays.stream(columns).map(Columns::of).toArray(ColumnVector[]::new);
    Pools.resetCounts();
    try (ColumnVector result = Plugin.onExecutor(udf).evaluateColumnar(columns[0].length, inputs)) {
      return result.toDoubles();
    } finally {
      Arrays.stream(inputs).forEach(ColumnVector::close);
    }
  }

  private RapidsUDF function(String call) {
    return Plugin.onExecutor(udfs(optimized(call)).get(0));
  }

  private Expression optimized(String call) {
    return spark.table("t").selectExpr(call).queryExecution().optimizedPlan().expressions().head();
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
