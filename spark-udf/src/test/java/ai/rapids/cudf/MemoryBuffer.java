package ai.rapids.cudf;

import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.concurrent.atomic.AtomicInteger;

public abstract class MemoryBuffer implements AutoCloseable {
  /** How many buffers have not been closed. */
  public static final AtomicInteger OPEN = new AtomicInteger();

  final Scope scope = new Scope();
  long address;
  int length;
  private boolean closed;

  public final long getAddress() {
    return address;
  }

  @Override
  public void close() {
    if (closed) {
      throw new IllegalStateException("Closed twice.");
    }
    closed = true;
    OPEN.decrementAndGet();
    Cuda.queue().await();
    scope.close();
  }
}
