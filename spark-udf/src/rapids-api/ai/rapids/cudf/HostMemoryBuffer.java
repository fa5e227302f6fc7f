package ai.rapids.cudf;

import java.nio.ByteBuffer;

public class HostMemoryBuffer extends MemoryBuffer {
  public static native HostMemoryBuffer allocate(long bytes, boolean preferPinned);

  public final native ByteBuffer asByteBuffer();
}
