package io.sparkpwl.internal.gpu.columns;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;

/** Some rows of a column, on the host. A row that is not {@code valid} is NULL. */
public record Slice(int width, int rows, BitSet valid, ByteBuffer values) {
  /**
   * Bounds the heap that a batch takes. A slice's work is still far more than its copies' delay.
   */
  static final int MOST_ROWS = 1 << 16;

  Slice(int width, int rows, BitSet valid) {
    this(width, rows, valid, ByteBuffer.allocate(rows * width).order(ByteOrder.LITTLE_ENDIAN));
  }

  static BitSet allSet(int rows) {
    BitSet bits = new BitSet(rows);
    bits.set(0, rows);
    return bits;
  }
}
