package io.sparkpwl.internal.gpu.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.Pointer;
import jcuda.driver.JCudaDriver;

/** Page-locked host memory: the only kind that a stream copies while the host works on. */
public final class PinnedMemory {
  final Pointer pointer = new Pointer();
  private final ByteBuffer buffer;

  public PinnedMemory(Scope scope, Context context, int bytes) {
    context.call("cuMemHostAlloc", () -> JCudaDriver.cuMemHostAlloc(pointer, bytes, 0));
    scope.onClose(() -> context.call("cuMemFreeHost", () -> JCudaDriver.cuMemFreeHost(pointer)));
    buffer = pointer.getByteBuffer();
  }

  /** A new view of all the memory, good until the scope closes. */
  public ByteBuffer bytes() {
    return buffer.duplicate().order(ByteOrder.nativeOrder());
  }
}
