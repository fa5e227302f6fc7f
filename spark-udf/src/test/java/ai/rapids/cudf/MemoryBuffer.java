package ai.rapids.cudf;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.gpu.cuda.Scope;

public abstract class MemoryBuffer implements AutoCloseable {
  final Scope scope = new Scope();
  long address;
  int length;
  private boolean closed;

  public final long getAddress() {
    return address;
  }

  /** Only between a device buffer and the start of a host buffer. */
  public final void copyFromMemoryBuffer(
      long destOffset, MemoryBuffer src, long srcOffset, long length, Cuda.Stream stream) {
    assertThat(stream).isSameAs(Cuda.DEFAULT_STREAM);
    assertThat(destOffset + length).isLessThanOrEqualTo(this.length);
    assertThat(srcOffset + length).isLessThanOrEqualTo(src.length);
    Pools.largestCopy = Math.max(Pools.largestCopy, length);
    if (this instanceof HostMemoryBuffer host) {
      assertThat(destOffset).isZero();
      Pools.bytesToHost += length;
      Cuda.queue().copyToHost(host.pinned, src.address + srcOffset, length);
    } else {
      assertThat(srcOffset).isZero();
      Cuda.queue().copyToDevice(address + destOffset, ((HostMemoryBuffer) src).pinned, length);
    }
    Cuda.queue().await();
  }

  @Override
  public void close() {
    if (closed) {
      throw new IllegalStateException("Closed twice.");
    }
    closed = true;
    Pools.open--;
    Cuda.queue().await();
    scope.close();
  }
}
