package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.nio.ByteBuffer;

/** Memory straight from the driver, for the self-test's small columns. */
final class DriverPool implements Pool {
  private static final long THREADS_STREAM = 2;

  private final Context context;
  private final Stream stream;
  private final PinnedMemory host;

  DriverPool(Scope scope, Context context, int largestCopy) {
    this.context = context;
    stream = Stream.ofDefault(context, THREADS_STREAM);
    host = new PinnedMemory(scope, context, largestCopy);
  }

  @Override
  public long stream() {
    return THREADS_STREAM;
  }

  @Override
  public Buffer allocate(Scope scope, long bytes) {
    long address = DeviceMemory.allocate(scope, context, bytes);
    return new Buffer() {
      @Override
      public long address() {
        return address;
      }

      @Override
      public void read(long offset, ByteBuffer to) {
        stream.copyToHost(host, address + offset, to.remaining());
        stream.await();
        to.put(host.bytes().limit(to.remaining()));
      }

      @Override
      public void write(long offset, ByteBuffer from) {
        stream.copyToDevice(address + offset, host, host.bytes().put(from).position());
        stream.await();
      }
    };
  }
}
