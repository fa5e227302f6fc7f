package io.sparkpwl.internal.gpu.cuda;

import java.nio.ByteBuffer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.JCudaDriver;

/** Linear memory on a device, known by its address. */
public final class DeviceMemory {
  private DeviceMemory() {}

  /** JCuda shows an address only to subclasses. */
  private static final class Allocation extends CUdeviceptr {
    long address() {
      return getNativePointer();
    }
  }

  public static long allocate(Scope scope, Context context, long bytes) {
    Allocation memory = new Allocation();
    context.call("cuMemAlloc", () -> JCudaDriver.cuMemAlloc(memory, bytes));
    scope.onClose(() -> context.call("cuMemFree", () -> JCudaDriver.cuMemFree(memory)));
    return memory.address();
  }

  /** A copy of the values, ready for use on any stream. */
  public static long upload(Scope scope, Context context, double[] values) {
    return upload(
        scope,
        context,
        values.length,
        Double.BYTES,
        (buffer, first, count) -> buffer.asDoubleBuffer().put(values, first, count));
  }

  /** A copy of the values, ready for use on any stream. */
  public static long upload(Scope scope, Context context, float[] values) {
    return upload(
        scope,
        context,
        values.length,
        Float.BYTES,
        (buffer, first, count) -> buffer.asFloatBuffer().put(values, first, count));
  }

  private interface Values {
    void put(ByteBuffer buffer, int first, int count);
  }

  private static long upload(Scope scope, Context context, int length, int width, Values values) {
    long address = allocate(scope, context, (long) length * width);
    context.uploader.upload(
        context,
        length,
        width,
        (first, count, buffer, host, stream) -> {
          values.put(buffer, first, count);
          CUdeviceptr to = pointer(address + (long) first * width);
          context.call(
              "cuMemcpyHtoDAsync",
              () -> JCudaDriver.cuMemcpyHtoDAsync(to, host, (long) count * width, stream));
        });
    return address;
  }

  static CUdeviceptr pointer(long address) {
    return new CUdeviceptr().withByteOffset(address);
  }
}
