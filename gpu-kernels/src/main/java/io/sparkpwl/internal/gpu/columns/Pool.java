package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.gpu.cuda.Scope;
import java.nio.ByteBuffer;

/** The device memory of the library that owns the columns. */
public interface Pool {
  /** Device memory. A copy follows the work on the pool's stream, and is done when it returns. */
  interface Buffer {
    long address();

    /** Fills what remains of {@code to}. */
    void read(long offset, ByteBuffer to);

    /** Takes what remains of {@code from}. */
    void write(long offset, ByteBuffer from);
  }

  Buffer allocate(Scope scope, long bytes);

  /** The handle of the default stream on which the library works. */
  long stream();
}
