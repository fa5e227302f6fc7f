package io.sparkpwl.internal.gpu;

import static jcuda.driver.CUresult.CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES;
import static jcuda.driver.CUresult.CUDA_ERROR_NO_DEVICE;
import static jcuda.driver.CUresult.CUDA_ERROR_OUT_OF_MEMORY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@GpuTest
@GpuTest.Simulated
class GpuFailureTest {
  @Test
  void whicheverCallFailsTheErrorIsReportedAndNothingLeaks() {
    int before = SimulatedDriver.live("");
    int calls = 0;
    while (true) {
      SimulatedDriver.fail("", calls, CUDA_ERROR_OUT_OF_MEMORY);
      Throwable failure = catchThrowable(GpuFailureTest::wholeLife);
      assertThat(SimulatedDriver.takeViolations()).as("after %d calls", calls).isEmpty();
      assertThat(SimulatedDriver.live("")).as("after %d calls", calls).isEqualTo(before);
      if (SimulatedDriver.failurePending()) {
        assertThat(failure).isNull();
        break;
      }
      assertThat(failure).isInstanceOf(GpuException.class).hasMessageContaining("OUT_OF_MEMORY");
      calls++;
    }
    assertThat(calls).isGreaterThan(70);
  }

  private static void wholeLife() {
    try (Scope scope = new Scope();
        Backend backend = GpuBackend.open(new Gpu(scope, 1), 0)) {
      Workloads.evaluateLine(backend, 1, GpuTableKernel.SLICE_ROWS + 1);
      Tiles heap = Workloads.heap(10);
      Workloads.sumOverHeap(Workloads.gaussian(backend, heap), heap, 2);
    }
  }

  @Test
  void aFailedLaunchLeavesTheBackendFitForUse() {
    try (Backend backend = Gpus.get(0).openBackend()) {
      SimulatedDriver.fail("cuLaunchKernel", 2, CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES);
      assertThatThrownBy(() -> Workloads.evaluateLine(backend, 1, backend.gatherRows()))
          .hasMessage("cuLaunchKernel failed with CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES");
      Workloads.evaluateLine(backend, 2, backend.gatherRows());
    }
  }

  @Test
  void aFaultFailsItsTaskAndKeepsLaterOnesFromStarting() {
    Gpu gpu = Gpus.get(0);
    SimulatedDriver.faultKernels();
    assertThatThrownBy(
            () -> {
              try (Backend backend = gpu.openBackend()) {
                Workloads.evaluateLine(backend, 1, 10);
              }
            })
        .hasMessage("cuStreamSynchronize failed with CUDA_ERROR_ILLEGAL_ADDRESS");
    assertThatThrownBy(gpu::openBackend).hasMessageContaining("CUDA_ERROR_ILLEGAL_ADDRESS");
  }

  @ParameterizedTest
  @ValueSource(floats = {0.5f, -0.5f, 0.02f})
  void theSelfTestCatchesATextureUnitThatIsOff(float texels) {
    SimulatedDriver.shiftTexels(texels);
    assertThatThrownBy(GpuFailureTest::selfTest)
        .hasMessageStartingWith("GPU 1 (simulated, compute capability 7.0) failed its self-test");
  }

  @Test
  void theSelfTestRunsEveryKernel() {
    SimulatedDriver.truncateWeights();
    selfTest();
    for (String kernel : new String[] {"uniform_", "indexed_"}) {
      assertThat(SimulatedDriver.count(kernel + "hardware")).isOne();
      assertThat(SimulatedDriver.count(kernel + "manual")).isPositive();
    }
    for (String kernel : new String[] {"start", "arguments", "results", "gather", "scatter"}) {
      assertThat(SimulatedDriver.count("columns_" + kernel)).isPositive();
    }
    // Three unbounded kernels and five compact ones, at four widths each.
    assertThat(SimulatedDriver.count("pairs_hardware")).isEqualTo(12);
    assertThat(SimulatedDriver.count("pairs_doubles")).isEqualTo(20);
  }

  @Test
  void aFailedSelfTestIsRememberedButALackOfMemoryIsNot() {
    SimulatedDriver.fail("cuMemAlloc", 0, CUDA_ERROR_OUT_OF_MEMORY);
    assertThatThrownBy(() -> Gpus.get(2)).hasMessageContaining("run fewer tasks on each GPU");
    SimulatedDriver.shiftTexels(0.5f);
    assertThatThrownBy(() -> Gpus.get(2)).hasMessageContaining("failed its self-test");
    SimulatedDriver.reset();
    assertThatThrownBy(() -> Gpus.get(2)).hasMessageContaining("failed its self-test");
    assertThat(SimulatedDriver.count("cuInit")).isZero();
  }

  @Test
  void anUnfitMachineIsNamedWithItsRemedy() {
    assertThatThrownBy(() -> Gpus.get(4))
        .hasMessageContainingAll("no GPU 4 among the 4", "CUDA_VISIBLE_DEVICES");
    SimulatedDriver.computeCapability(6);
    assertThatThrownBy(GpuFailureTest::selfTest).hasMessageContainingAll("6.0", "Volta");
    SimulatedDriver.driverVersion(11_080);
    assertThatThrownBy(GpuFailureTest::selfTest).hasMessageContainingAll("CUDA 11.8", "R525");
    SimulatedDriver.fail("cuInit", 0, CUDA_ERROR_NO_DEVICE);
    assertThatThrownBy(GpuFailureTest::selfTest).hasMessageContaining("nvidia-smi");
  }

  @Test
  void errorsReadTheSameWhenOtherCodeMakesJCudaThrow() {
    JCudaDriver.setExceptionsEnabled(true);
    try {
      SimulatedDriver.fail("cuMemAlloc", 0, CUDA_ERROR_OUT_OF_MEMORY);
      assertThatThrownBy(GpuFailureTest::selfTest)
          .isInstanceOfSatisfying(GpuException.class, e -> assertThat(e.outOfMemory()).isTrue())
          .hasMessageStartingWith("cuMemAlloc failed with CUDA_ERROR_OUT_OF_MEMORY");
    } finally {
      JCudaDriver.setExceptionsEnabled(false);
    }
  }

  private static void selfTest() {
    try (Scope scope = new Scope()) {
      SelfTest.run(new Gpu(scope, 1));
    }
  }
}
