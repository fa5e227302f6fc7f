package ai.rapids.cudf;

import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import java.nio.ByteBuffer;

public class HostMemoryBuffer extends MemoryBuffer {
  PinnedMemory pinned;

  public static HostMemoryBuffer allocate(long bytes, boolean preferPinned) {
    Pools.admit();
    Pools.hostAllocations++;
    HostMemoryBuffer buffer = new HostMemoryBuffer();
    buffer.length = Math.toIntExact(bytes);
    buffer.pinned = new PinnedMemory(buffer.scope, Cuda.context(), buffer.length);
    return buffer;
  }

  public final ByteBuffer asByteBuffer() {
    return pinned.bytes();
  }
}
