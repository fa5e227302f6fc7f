package io.sparkpwl.internal.gpu.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.Pointer;
import jcuda.driver.CUstream;

/**
 * Sends arrays to a device, a piece at a time, through memory outside the heap. JCuda would pin the
 * array itself, which holds up the collector for as long as the copy waits. Each upload has a
 * stream of its own, since the legacy stream would wait for every other task's work.
 */
final class Uploader {
  /** More than a row of the widest texture. */
  private static final int PIECE_BYTES = 1 << 20;

  /** Puts {@code count} items into the buffer, and queues their copy from it. */
  interface Piece {
    void send(int first, int count, ByteBuffer buffer, Pointer host, CUstream stream);
  }

  private final ByteBuffer buffer =
      ByteBuffer.allocateDirect(PIECE_BYTES).order(ByteOrder.nativeOrder());

  /** Once this returns, the items are ready for use on any stream. */
  synchronized void upload(Context context, int items, int itemBytes, Piece piece) {
    try (Scope scope = new Scope()) {
      Stream stream = Stream.create(scope, context);
      for (int first = 0, count; first < items; first += count) {
        count = Math.min(items - first, PIECE_BYTES / itemBytes);
        piece.send(first, count, buffer, Pointer.to(buffer), stream.handle);
        stream.await();
      }
    }
  }
}
