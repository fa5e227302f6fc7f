package ai.rapids.cudf;

import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import java.nio.ByteBuffer;

public class DeviceMemoryBuffer extends BaseDeviceMemoryBuffer {
  public static DeviceMemoryBuffer allocate(long bytes) {
    Pools.admit();
    Pools.deviceAllocations++;
    DeviceMemoryBuffer buffer = new DeviceMemoryBuffer();
    buffer.address = DeviceMemory.allocate(buffer.scope, Cuda.context(), bytes);
    buffer.length = Math.toIntExact(bytes);
    return buffer;
  }

  static DeviceMemoryBuffer of(ByteBuffer bytes) {
    DeviceMemoryBuffer buffer = allocate(bytes.capacity());
    buffer.write(bytes);
    return buffer;
  }
}
