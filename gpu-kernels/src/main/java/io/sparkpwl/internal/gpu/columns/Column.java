package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.gpu.columns.Pool.Buffer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A column on the device.
 *
 * @param width the bytes of one value
 * @param mask a bit for each row, in words of 32, that is set unless it is NULL; null if none is
 */
public record Column(int width, Buffer data, @Nullable Buffer mask) {
  /** The bytes of a mask for so many rows. */
  static int maskBytes(int rows) {
    return ((rows - 1) / Integer.SIZE + 1) * Integer.BYTES;
  }

  long maskAddress() {
    return mask == null ? 0 : mask.address();
  }

  /** Copies some rows to the host. The first is a multiple of 32. */
  Slice read(int first, int rows) {
    Slice slice = new Slice(width, rows, readMask(first, rows));
    data.read((long) first * width, slice.values().duplicate());
    return slice;
  }

  BitSet readMask(int first, int rows) {
    if (mask == null) {
      return Slice.allSet(rows);
    }
    byte[] bits = new byte[maskBytes(rows)];
    mask.read(first / Byte.SIZE, ByteBuffer.wrap(bits));
    return BitSet.valueOf(bits);
  }

  void write(int first, Slice slice) {
    data.write((long) first * width, slice.values().duplicate());
    if (mask != null) {
      byte[] bits = Arrays.copyOf(slice.valid().toByteArray(), maskBytes(slice.rows()));
      mask.write(first / Byte.SIZE, ByteBuffer.wrap(bits));
    }
  }
}
