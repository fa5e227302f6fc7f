package io.sparkpwl.internal.gpu.cuda;

import static jcuda.driver.CUstream_flags.CU_STREAM_NON_BLOCKING;

import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;

/** A queue of device work. Nothing that was queued is known to be done before {@link #await}. */
public final class Stream {
  private final Context context;
  final CUstream handle;

  private Stream(Context context, CUstream handle) {
    this.context = context;
    this.handle = handle;
  }

  /** A new stream. Create it after the memory that it uses, so that its work ends first. */
  public static Stream create(Scope scope, Context context) {
    CUstream handle = new CUstream();
    context.call(
        "cuStreamCreate", () -> JCudaDriver.cuStreamCreate(handle, CU_STREAM_NON_BLOCKING));
    scope.onClose(() -> context.call("cuStreamDestroy", () -> JCudaDriver.cuStreamDestroy(handle)));
    Stream stream = new Stream(context, handle);
    scope.onClose(stream::await);
    return stream;
  }

  /**
   * One of CUDA's default streams, by its handle: 0 or 1 for the legacy one, 2 for the thread's.
   */
  public static Stream ofDefault(Context context, long handle) {
    if (handle < 0 || handle > 2) {
      throw new GpuException("stream 0x%x is not one of CUDA's default streams".formatted(handle));
    }
    return new Stream(
        context, handle == 2 ? JCudaDriver.CU_STREAM_PER_THREAD : JCudaDriver.CU_STREAM_LEGACY);
  }

  public void copyToDevice(long to, PinnedMemory from, long bytes) {
    context.call(
        "cuMemcpyHtoDAsync",
        () -> JCudaDriver.cuMemcpyHtoDAsync(DeviceMemory.pointer(to), from.pointer, bytes, handle));
  }

  public void copyToHost(PinnedMemory to, long from, long bytes) {
    context.call(
        "cuMemcpyDtoHAsync",
        () -> JCudaDriver.cuMemcpyDtoHAsync(to.pointer, DeviceMemory.pointer(from), bytes, handle));
  }

  /** Waits for all queued work, and reports its failure if it failed. */
  public void await() {
    context.call("cuStreamSynchronize", () -> JCudaDriver.cuStreamSynchronize(handle));
  }
}
