package io.sparkpwl.internal.rapids;

import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.DeviceMemoryBuffer;
import ai.rapids.cudf.HostMemoryBuffer;
import ai.rapids.cudf.MemoryBuffer;
import io.sparkpwl.internal.gpu.columns.Column;
import io.sparkpwl.internal.gpu.columns.Pool;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * RAPIDS' own device and pinned memory. When either runs out, RAPIDS spills, or runs the call again
 * on the same batch or on its halves.
 */
final class CudfPool implements Pool {
  private record CudfBuffer(MemoryBuffer device) implements Buffer {
    @Override
    public long address() {
      return device.getAddress();
    }

    @Override
    public void read(long offset, ByteBuffer to) {
      try (HostMemoryBuffer host = HostMemoryBuffer.allocate(to.remaining(), true)) {
        host.copyFromMemoryBuffer(0, device, offset, to.remaining(), Cuda.DEFAULT_STREAM);
        to.put(host.asByteBuffer());
      }
    }

    @Override
    public void write(long offset, ByteBuffer from) {
      int bytes = from.remaining();
      try (HostMemoryBuffer host = HostMemoryBuffer.allocate(bytes, true)) {
        host.asByteBuffer().put(from);
        device.copyFromMemoryBuffer(offset, host, 0, bytes, Cuda.DEFAULT_STREAM);
      }
    }
  }

  @Override
  public Buffer allocate(Scope scope, long bytes) {
    return new CudfBuffer(deviceMemory(scope, bytes));
  }

  @Override
  public long stream() {
    return Cuda.DEFAULT_STREAM.getStream();
  }

  static DeviceMemoryBuffer deviceMemory(Scope scope, long bytes) {
    DeviceMemoryBuffer buffer = DeviceMemoryBuffer.allocate(bytes);
    scope.onClose(buffer::close);
    return buffer;
  }

  static Column column(ColumnVector column) {
    return column(column.getType().getSizeInBytes(), column.getData(), column.getValid());
  }

  static Column column(int width, MemoryBuffer data, @Nullable MemoryBuffer mask) {
    return new Column(width, new CudfBuffer(data), mask == null ? null : new CudfBuffer(mask));
  }
}
