package io.sparkpwl.internal.gpu.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.SplittableRandom;
import jcuda.Pointer;
import jcuda.driver.CUDA_RESOURCE_DESC;
import jcuda.driver.CUDA_TEXTURE_DESC;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfilter_mode;
import jcuda.driver.CUmodule;
import jcuda.driver.CUresourcetype;
import jcuda.driver.CUtexObject;
import jcuda.driver.JCudaDriver;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The other tests are only as good as the simulation is strict. */
@GpuTest
@GpuTest.Simulated
class SimulatedDriverTest {
  private final Scope scope = new Scope();
  private final Context context = new Context(scope, 1);
  private final DeviceFunction kernel = new Program(scope, context, "paper").kernel("paper_expf");
  private final PinnedMemory host = new PinnedMemory(scope, context, 2048);
  private final long device = DeviceMemory.allocate(scope, context, 1024);
  private final Stream stream = Stream.create(scope, context);

  @AfterEach
  void free() {
    scope.close();
  }

  @Test
  void rejectsACallWithoutAContextOrInAnother() {
    assertRejected(
        "no context is current",
        () -> Driver.call("cuMemAlloc", () -> JCudaDriver.cuMemAlloc(new CUdeviceptr(), 8)));
    Stream elsewhere = Stream.ofDefault(new Context(scope, 3), 1);
    assertRejected("of another context", () -> elsewhere.copyToHost(host, device, 8));
  }

  @Test
  void rejectsAFreedHandle() {
    Scope brief = new Scope();
    Stream freed = Stream.create(brief, context);
    brief.close();
    assertRejected("freed", freed::await);
  }

  @Test
  void rejectsCopiesAndWritesOutOfBounds() {
    assertRejected("out of bounds", () -> stream.copyToDevice(device, host, 1025));
    Scope brief = scope.child();
    kernel.launch(stream, 1, 3, List.of(DeviceMemory.allocate(brief, context, 8), 1));
    assertRejected("a write was out of bounds", stream::await);
  }

  @Test
  void rejectsFilteringOfLinearMemory() {
    CUDA_RESOURCE_DESC linear = new CUDA_RESOURCE_DESC();
    linear.resType = CUresourcetype.CU_RESOURCE_TYPE_LINEAR;
    CUDA_TEXTURE_DESC filter = new CUDA_TEXTURE_DESC();
    filter.filterMode = CUfilter_mode.CU_TR_FILTER_MODE_LINEAR;
    assertRejected(
        "linear memory cannot be filtered",
        () ->
            context.call(
                "cuTexObjectCreate",
                () -> JCudaDriver.cuTexObjectCreate(new CUtexObject(), linear, filter, null)));
  }

  @Test
  void rejectsParametersThatDifferFromThePtx() {
    assertRejected("differ from the PTX's", () -> kernel.launch(stream, 1, List.of(device)));
    assertRejected("differ from the PTX's", () -> kernel.launch(stream, 1, List.of(device, 1L)));
    String changed = Program.ptx("paper").replace(".param .u32", ".param .f32");
    assertRejected(
        "differs from its source",
        () -> context.call("load", () -> JCudaDriver.cuModuleLoadData(new CUmodule(), changed)));
  }

  @Test
  void delaysWorkUntilItsStreamIsAwaited() {
    kernel.launch(stream, 256, List.of(device, 1));
    stream.copyToHost(host, device, 4);
    assertThat(host.bytes().getInt()).isEqualTo(0x5a5a5a5a);
    stream.await();
    assertThat(host.bytes().getFloat()).isBetween(0.398f / 32, 0.399f / 32);
  }

  @Test
  void rejectsABlockingCopy() {
    Pointer heap = Pointer.to(new double[1]);
    assertRejected(
        "a blocking copy",
        () ->
            context.call(
                "copy", () -> JCudaDriver.cuMemcpyHtoD(DeviceMemory.pointer(device), heap, 8)));
  }

  @Test
  void anUploadOfSeveralPiecesArrivesWhole() {
    double[] values = new SplittableRandom(1).doubles(300_001).toArray();
    int bytes = values.length * Double.BYTES;
    PinnedMemory back = new PinnedMemory(scope, context, bytes);
    stream.copyToHost(back, DeviceMemory.upload(scope, context, values), bytes);
    stream.await();
    assertThat(back.bytes().asDoubleBuffer()).isEqualTo(DoubleBuffer.wrap(values));
  }

  @Test
  void countsWhatIsNotFreed() {
    int before = SimulatedDriver.live("device memory");
    DeviceMemory.allocate(scope, context, 8);
    assertThat(SimulatedDriver.live("device memory")).isEqualTo(before + 1);
  }

  private static void assertRejected(String reason, ThrowingCallable call) {
    assertThatThrownBy(call).isInstanceOf(GpuException.class);
    assertThat(SimulatedDriver.takeViolations()).contains(reason);
  }
}
