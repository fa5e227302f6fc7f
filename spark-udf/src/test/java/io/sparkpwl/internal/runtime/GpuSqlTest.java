package io.sparkpwl.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.columnar.PwlBatchExec;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.SimulatedDriver;
import io.sparkpwl.testing.SqlTest;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import jcuda.driver.CUresult;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.execution.SparkPlan;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Whole queries with {@code spark.pwl.backend=gpu}. */
@GpuTest
@Timeout(60)
class GpuSqlTest extends SqlTest {
  @BeforeEach
  void askForTheGpu() {
    spark.conf().set(Settings.BACKEND, "gpu");
    spark.conf().set("spark.sql.adaptive.enabled", "false");
    Gpus.get(0);
  }

  @ParameterizedTest
  @EnumSource
  void builtInsKeepTheirBounds(BuiltIn function) {
    List<Reference> expected = Reference.of(function.sqlName());
    givenRows(
        "x DOUBLE, m DOUBLE, s DOUBLE",
        expected.stream().map(r -> RowFactory.create(r.x(), r.location(), r.scale())).toList());
    String arguments = function.scaling() == Scaling.PLAIN ? "(x)" : "(x, m, s)";
    Dataset<Row> query = spark.table("t").selectExpr(function.sqlName() + arguments);
    List<Row> rows = query.collectAsList();
    for (int i = 0; i < expected.size(); i++) {
      expected.get(i).check(rows.get(i).getDouble(0), 1e-6);
    }
    assertThat(metric(query, "gpuRows")).isEqualTo(expected.size());
    assertThat(metric(query, "hardwareFilteredValues"))
        .isEqualTo(function == BuiltIn.NORM_PPF ? 0 : expected.size());
    assertThat(metric(query, "gpuFallbackTasks")).isZero();
  }

  @Test
  void aGroupingKeyIsTheCpusBitForBit() {
    String query =
        "SELECT pwl_gauss(id / 7) k, max(pwl_gauss(-id / 7)) FROM range(20) GROUP BY 1 ORDER BY 1";
    List<Row> onGpu = spark.sql(query).collectAsList();
    spark.conf().set(Settings.BACKEND, "cpu");
    assertThat(onGpu.stream().map(row -> row.get(0)))
        .containsExactlyElementsOf(
            spark.sql(query).collectAsList().stream().map(row -> row.get(0)).toList());
    // The same function, where it is no key, did come from a texture.
    assertThat(onGpu).anyMatch(row -> row.getDouble(0) != row.getDouble(1));
  }

  @Test
  void nullsNaNAndRowsOutsideTheTableAreAsOnTheCpu() {
    givenX(null, Double.NaN, Double.NEGATIVE_INFINITY, 30.0, -1e300);
    String query =
        "SELECT pwl_gauss(x), pwl_approx(atan(x), -1, 1), pwl_interp(x, array(0, 70), array(1, 2))"
            + " FROM t";
    String onGpu = spark.sql(query).collectAsList().toString();
    spark.conf().set(Settings.BACKEND, "cpu");
    assertThat(onGpu).isEqualTo(spark.sql(query).collectAsList().toString());
  }

  @Test
  void concurrentTasksGatherParquetsSmallBatches(@TempDir Path folder) {
    String path = folder.resolve("x").toString();
    spark.range(0, 600_000, 1, 2).selectExpr("id / 60000 - 5 AS x").write().parquet(path);
    spark.conf().set("spark.sql.files.minPartitionNum", "2");
    Dataset<Row> query =
        spark
            .read()
            .parquet(path)
            .selectExpr("max(abs(pwl_gauss(x) - exp(-x * x / 2) / sqrt(2 * pi())))");
    assertThat(query.collectAsList().get(0).getDouble(0)).isBetween(0.0, 1e-6);
    assertThat(metric(query, "hardwareFilteredValues")).isEqualTo(600_000);
    assertThat(metric(query, "gpuBatches")).isEqualTo(4);
  }

  @Test
  @GpuTest.Simulated
  void aTaskTakesItsBuffersOnceHoweverManyPartitionsItReads() {
    SimulatedDriver.reset();
    spark.range(0, 40, 1, 20).selectExpr("pwl_gauss(id)").coalesce(1).collectAsList();
    assertThat(SimulatedDriver.count("uniform_hardware")).isEqualTo(20);
    assertThat(SimulatedDriver.count("cuMemHostAlloc")).isEqualTo(4);
  }

  @ParameterizedTest
  @GpuTest.Simulated
  @CsvSource({
    "cuMemAlloc, " + CUresult.CUDA_ERROR_OUT_OF_MEMORY + ", run fewer tasks on each GPU",
    "cuLaunchKernel, " + CUresult.CUDA_ERROR_LAUNCH_FAILED + ", CUDA_ERROR_LAUNCH_FAILED"
  })
  void aDeviceErrorFailsTheTaskAndAnotherAttemptSucceeds(String call, int result, String words) {
    String query = "SELECT sum(pwl_gauss(id / 1e5 - 3)) / 1e5 FROM range(600000)";
    SimulatedDriver.fail(call, 2, result);
    assertThatThrownBy(() -> number(query)).hasMessageContainingAll(call, words);
    assertThat(SimulatedDriver.live("stream")).isZero();
    assertThat(number(query)).isCloseTo(0.9973002, within(6e-6));
  }

  @Test
  @GpuTest.Simulated
  void aKilledTaskFreesItsBuffers() throws InterruptedException {
    CompletableFuture<Double> endless =
        CompletableFuture.supplyAsync(
            () -> number("SELECT sum(pwl_gauss(id % 3)) FROM range(1000000000000)"));
    waitUntil(() -> SimulatedDriver.count("uniform_hardware") > 4 || endless.isDone());
    spark.sparkContext().cancelAllJobs();
    assertThatThrownBy(endless::join).hasMessageContaining("cancelled");
    waitUntil(() -> SimulatedDriver.live("pinned memory") == 0);
  }

  private static void waitUntil(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(10);
    }
  }

  private static long metric(Dataset<Row> query, String name) {
    SparkPlan plan = query.queryExecution().executedPlan();
    return plan.find(node -> node instanceof PwlBatchExec).get().metrics().apply(name).value();
  }
}
