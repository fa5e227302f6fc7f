package ai.rapids.cudf;

import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

public abstract class BaseDeviceMemoryBuffer extends MemoryBuffer {
  /** Only queues the copy, so that a kernel on any other stream would run too early. */
  void write(ByteBuffer bytes) {
    PinnedMemory staged = new PinnedMemory(scope, Cuda.context(), length);
    staged.bytes().put(bytes.rewind());
    Cuda.queue().copyToDevice(address, staged, length);
  }

  ByteBuffer read() {
    try (Scope brief = new Scope()) {
      PinnedMemory staged = new PinnedMemory(brief, Cuda.context(), length);
      Cuda.queue().copyToHost(staged, address, length);
      Cuda.queue().await();
      return host(length).put(staged.bytes());
    }
  }

  static ByteBuffer host(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
  }
}
