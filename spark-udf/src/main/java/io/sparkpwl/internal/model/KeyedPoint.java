package io.sparkpwl.internal.model;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** One row as a density sees it. It is reused from row to row. A missing number is NaN. */
public final class KeyedPoint {
  public final double[] point;
  public double weight = 1;

  /** The bytes of a {@link GroupKey}, up to {@code keyLength}. */
  byte[] key = new byte[32];

  int keyLength;

  public KeyedPoint(int dimensions) {
    point = new double[dimensions];
  }

  public GroupKey key() {
    return new GroupKey(Arrays.copyOf(key, keyLength));
  }

  /** As {@link GroupKey#hashCode}. */
  public int keyHash() {
    return GroupKey.hash(key, 0, keyLength);
  }

  /** A hash of the key, the point and the weight. */
  public long contentHash() {
    long hash = mix(keyLength == 0 ? 0 : keyHash(), weight);
    for (double coordinate : point) {
      hash = mix(hash, coordinate);
    }
    return hash;
  }

  /** Every training row is hashed, and Spark's XXH64 takes three times as long. */
  private static long mix(long hash, double number) {
    long bits = hash ^ Double.doubleToLongBits(number + 0.0);
    bits = (bits ^ (bits >>> 32)) * 0x9E3779B97F4A7C15L;
    return bits ^ (bits >>> 29);
  }

  /** Lengthens the key, and returns where the new bytes go. */
  int extendKey(int bytes) {
    if (keyLength + bytes > key.length) {
      key = Arrays.copyOf(key, 2 * (keyLength + bytes));
    }
    keyLength += bytes;
    return keyLength - bytes;
  }

  /** The bytes that {@link #writeTo} takes. */
  public int byteSize() {
    return Integer.BYTES + keyLength + Double.BYTES * (point.length + 1);
  }

  public void writeTo(ByteBuffer out) {
    out.putInt(keyLength).put(key, 0, keyLength).putDouble(weight);
    for (double coordinate : point) {
      out.putDouble(coordinate);
    }
  }

  public void readFrom(ByteBuffer in) {
    keyLength = 0;
    extendKey(in.getInt());
    in.get(key, 0, keyLength);
    weight = in.getDouble();
    for (int k = 0; k < point.length; k++) {
      point[k] = in.getDouble();
    }
  }
}
