package io.sparkpwl.internal.runtime;

import static io.sparkpwl.internal.runtime.BackendChoice.AUTO;
import static io.sparkpwl.internal.runtime.BackendChoice.CPU;
import static io.sparkpwl.internal.runtime.BackendChoice.GPU;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.columnar.PwlBatchExec;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import io.sparkpwl.testing.TestSpark;
import java.io.StringWriter;
import java.util.Map;
import java.util.Properties;
import jcuda.driver.CUresult;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.WriterAppender;
import org.apache.spark.TaskContext$;
import org.apache.spark.TaskContextImpl;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.rdd.RDD;
import org.apache.spark.resource.ResourceInformation;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import scala.Option;

/** Local mode assigns no resources, so these tests make a task's context themselves. */
@GpuTest
class TaskBackendsTest {
  private TaskContextImpl task;

  @AfterEach
  void endTask() {
    task.markTaskCompleted(Option.empty());
    TaskContext$.MODULE$.unset();
  }

  @Test
  void autoTakesTheGpuOnlyWhereSparkAssignedOne() {
    startTask();
    assertThat(opened(AUTO, false)).isSameAs(CpuBackends.best());
    assertThat(opened(GPU, false).name()).isEqualTo("gpu");
    endTask();
    startTask("0");
    assertThat(opened(AUTO, false).name()).isEqualTo("gpu");
    assertThat(opened(AUTO, false)).isSameAs(opened(AUTO, false));
    assertThat(opened(CPU, false)).isSameAs(CpuBackends.best());
  }

  @Test
  @GpuTest.Simulated
  void aDeviceThatFailsIsAnErrorUnderGpuAndOneLogLineUnderAuto() {
    SparkSession spark = TestSpark.newSession();
    StringWriter log = new StringWriter();
    WriterAppender appender = WriterAppender.newBuilder().setName("test").setTarget(log).build();
    appender.start();
    Logger logger = (Logger) LogManager.getLogger(TaskBackends.class);
    logger.addAppender(appender);
    logger.setLevel(Level.WARN);

    SimulatedDriver.shiftTexels(0.5f);
    startTask("3", "0");
    assertThat(opened(AUTO, true)).isSameAs(CpuBackends.best());
    assertThat(fallbacksOfAQueryInThisTask(spark)).isOne();
    assertThatIllegalStateException()
        .isThrownBy(() -> TaskBackends.open(GPU))
        .withMessageContainingAll("spark.pwl.backend is gpu", "GPU 3", "failed its self-test");
    endTask();

    SimulatedDriver.reset();
    startTask("0");
    SimulatedDriver.fail("cuMemHostAlloc", 2, CUresult.CUDA_ERROR_OUT_OF_MEMORY);
    assertThat(opened(AUTO, true)).isSameAs(CpuBackends.best());
    assertThat(opened(AUTO, true)).as("the same task again").isSameAs(CpuBackends.best());
    endTask();
    startTask("0");
    assertThat(opened(AUTO, false).name()).isEqualTo("gpu");

    logger.removeAppender(appender);
    assertThat(log.toString().lines())
        .singleElement()
        .asString()
        .contains("the CPU in place of its GPU", "failed its self-test");
  }

  @Test
  void anAddressThatIsNoVisibleDeviceIsNamed() {
    startTask("GPU-8932f937");
    assertThatIllegalStateException()
        .isThrownBy(() -> TaskBackends.open(GPU))
        .withMessageContainingAll("'GPU-8932f937'", "discovery script");
    startTask("99");
    assertThatIllegalStateException()
        .isThrownBy(() -> TaskBackends.open(GPU))
        .withMessageContainingAll("no GPU 99", "CUDA_VISIBLE_DEVICES");
  }

  private static Backend opened(BackendChoice choice, boolean fellBack) {
    Backend backend = TaskBackends.open(choice);
    assertThat(TaskBackends.fellBack(choice, backend)).isEqualTo(fellBack);
    return backend;
  }

  private long fallbacksOfAQueryInThisTask(SparkSession spark) {
    // Where no GPU is expected, only this setting plans the batch operator.
    spark.conf().set(Settings.CPU_PATH, "simd");
    TaskContext$.MODULE$.unset();
    SparkPlan plan =
        spark.sql("SELECT pwl_gauss(id) FROM range(1)").queryExecution().executedPlan();
    SparkPlan batches = plan.find(node -> node instanceof PwlBatchExec).get();
    RDD<ColumnarBatch> rdd = batches.executeColumnar();
    TaskContext$.MODULE$.setTaskContext(task);
    rdd.iterator(rdd.partitions()[0], task);
    return batches.metrics().apply("gpuFallbackTasks").value();
  }

  private void startTask(String... gpus) {
    Map<String, ResourceInformation> resources =
        gpus.length == 0 ? Map.of() : Map.of("gpu", new ResourceInformation("gpu", gpus));
    task =
        new TaskContextImpl(
            0,
            0,
            0,
            0,
            0,
            1,
            null,
            new Properties(),
            null,
            TaskMetrics.empty(),
            1,
            Seqs.mapOf(resources));
    TaskContext$.MODULE$.setTaskContext(task);
  }
}
