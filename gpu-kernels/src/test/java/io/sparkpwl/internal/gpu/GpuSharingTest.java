package io.sparkpwl.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import jcuda.driver.CUcontext;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Test;

/** How tasks share a device, and how work is cut up for it. */
@GpuTest
class GpuSharingTest {
  @Test
  void manyTasksUseOneDeviceAtOnce() {
    Tiles heap = Workloads.heap(1024);
    List<CompletableFuture<Void>> tasks = new ArrayList<>();
    for (int task = 0; task < 8; task++) {
      int id = task;
      Runnable work =
          () -> {
            for (int turn = 0; turn < 25; turn++) {
              try (Backend backend = Gpus.get(0).openBackend()) {
                Workloads.evaluateLine(backend, 1 + turn % 3, 500 + id);
                Workloads.evaluateLine(backend, 10 + id * 25 + turn, 100); // Forces evictions.
                Workloads.sumOverHeap(Workloads.gaussian(backend, heap), heap, 1);
              }
            }
          };
      tasks.add(CompletableFuture.runAsync(work, runnable -> new Thread(runnable).start()));
    }
    tasks.forEach(CompletableFuture::join);
  }

  @Test
  void longListsAndManyBlocksAreCutIntoSeveralJobs() {
    try (Backend backend = GpuBackend.open(Gpus.get(0), 0)) {
      Tiles large = Workloads.heap(130 * Tiles.SIZE + 5);
      Workloads.sumOverHeap(Workloads.gaussian(backend, large), large, 3);
      Tiles small = Workloads.heap(2);
      Workloads.sumOverHeap(Workloads.gaussian(backend, small), small, 7000);
    }
  }

  @Test
  void aThreadKeepsTheContextThatItHad() {
    try (Backend backend = Gpus.get(0).openBackend()) {
      Workloads.evaluateLine(backend, 1, 10);
      CUcontext current = new CUcontext();
      assertThat(JCudaDriver.cuCtxGetCurrent(current)).isZero();
      assertThat(current).isEqualTo(new CUcontext());
    }
  }

  @Test
  void aKernelRefusesToRunOnceItsBackendIsClosed() {
    Backend backend = Gpus.get(0).openBackend();
    TableKernel kernel = backend.prepare(Workloads.line(1));
    backend.close();
    backend.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> kernel.evaluate(new double[1], new double[1], 1));
  }

  @Test
  @GpuTest.Simulated
  void aGatheredBatchKeepsEveryStreamBusy() {
    try (Backend backend = Gpus.get(0).openBackend()) {
      Workloads.evaluateLine(backend, 1, backend.gatherRows());
    }
    assertThat(SimulatedDriver.mostBusyStreams()).isEqualTo(4);
  }

  @Test
  @GpuTest.Simulated
  void tablesAreUploadedOnceAndIdleOnesAreBounded() {
    int before = SimulatedDriver.live("texture");
    try (Scope scope = new Scope()) {
      Gpu gpu = new Gpu(scope, 1);
      try (Backend holder = gpu.openBackend()) {
        holder.prepare(Workloads.line(0.5));
        for (int slope = 1; slope <= 150; slope++) {
          try (Backend backend = gpu.openBackend()) {
            Workloads.evaluateLine(backend, slope, 10);
            Workloads.evaluateLine(backend, 1, 10);
          }
        }
        Workloads.evaluateLine(holder, 0.5, 10);
        assertThat(SimulatedDriver.count("cuModuleLoadData")).isOne();
        assertThat(SimulatedDriver.count("cuTexObjectCreate")).isEqualTo(151);
        assertThat(SimulatedDriver.live("texture") - before).isEqualTo(128 + 1);
      }
    }
  }

  @Test
  @GpuTest.Simulated
  void samplesAreUploadedOnceForAllBatchesAndTasksAndThenFreed() {
    Tiles heap = Workloads.heap(1024);
    Gpu gpu = Gpus.get(0);
    int idle = SimulatedDriver.live("");
    SimulatedDriver.reset();
    try (Backend one = gpu.openBackend();
        Backend other = gpu.openBackend()) {
      for (Backend backend : List.of(one, one, other)) {
        sumOnce(backend, heap);
      }
    }
    assertThat(SimulatedDriver.count("cuTexObjectCreate")).isOne();
    assertThat(SimulatedDriver.live("")).isEqualTo(idle);
  }

  @Test
  @GpuTest.Simulated
  void eachGroupIsUploadedOnceForAllOfATasksBatches() {
    List<Tiles> groups = Stream.generate(() -> Workloads.heap(1024)).limit(5).toList();
    try (Backend backend = Gpus.get(0).openBackend()) {
      int idle = SimulatedDriver.live("");
      SimulatedDriver.reset();
      for (int batch = 0; batch < 3; batch++) {
        groups.forEach(group -> sumOnce(backend, group));
      }
      assertThat(SimulatedDriver.count("cuTexObjectCreate")).isEqualTo(5);
      backend.releaseSamples();
      assertThat(SimulatedDriver.live("")).isEqualTo(idle);
    }
  }

  @Test
  @GpuTest.Simulated
  void beyondTheBoundTheFirstGroupsStayAndTheOthersTakeTurns() {
    List<Tiles> groups = Stream.generate(() -> Workloads.heap(1024)).limit(5).toList();
    // Each takes 8 KiB, and 16 KiB for its texture.
    try (Backend backend = GpuBackend.open(Gpus.get(0), 0, 3 * (24 << 10))) {
      int idle = SimulatedDriver.live("texture");
      SimulatedDriver.reset();
      for (int batch = 0; batch < 3; batch++) {
        groups.forEach(group -> sumOnce(backend, group));
        assertThat(SimulatedDriver.live("texture")).isEqualTo(idle + 3 + 1);
      }
      assertThat(SimulatedDriver.count("cuTexObjectCreate")).isEqualTo(3 + 3 * 2);
    }
  }

  private static void sumOnce(Backend backend, Tiles heap) {
    try (PairKernel pairs = Workloads.gaussian(backend, heap)) {
      Workloads.sumOverHeap(pairs, heap, 1);
    }
  }

  @Test
  @GpuTest.Simulated
  void onlyLargeSetsOfSamplesGoToTheDevice() {
    try (Backend backend = Gpus.get(0).openBackend()) {
      SimulatedDriver.reset();
      for (Tiles heap : List.of(Workloads.heap(1023), Workloads.heap(1024))) {
        Workloads.sumOverHeap(Workloads.gaussian(backend, heap), heap, 2);
      }
    }
    assertThat(SimulatedDriver.count("pairs_hardware")).isOne();
    assertThat(SimulatedDriver.count("pairs_doubles")).isZero();
  }
}
