package io.sparkpwl.internal.gpu.cuda;

import jcuda.Pointer;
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
    return upload(scope, context, Pointer.to(values), (long) values.length * Double.BYTES);
  }

  /** A copy of the values, ready for use on any stream. */
  public static long upload(Scope scope, Context context, float[] values) {
    return upload(scope, context, Pointer.to(values), (long) values.length * Float.BYTES);
  }

  private static long upload(Scope scope, Context context, Pointer values, long bytes) {
    long address = allocate(scope, context, bytes);
    context.call("cuMemcpyHtoD", () -> JCudaDriver.cuMemcpyHtoD(pointer(address), values, bytes));
    Stream.awaitUploads(context);
    return address;
  }

  static CUdeviceptr pointer(long address) {
    return new CUdeviceptr().withByteOffset(address);
  }
}
