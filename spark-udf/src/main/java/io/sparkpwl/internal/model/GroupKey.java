package io.sparkpwl.internal.model;

import java.io.Serial;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.hash.Murmur3_x86_32;
import org.jspecify.annotations.Nullable;

/**
 * A group's value as text, which is saved with the model. The text is kept as UTF-8 bytes, since a
 * string column may hold bytes that no Java string can.
 *
 * <p>The NULL group has no bytes, and nor has the one group of a model without groups. Any other
 * has {@link #PRESENT} and then its text.
 */
public final class GroupKey implements Comparable<GroupKey>, Serializable {
  @Serial private static final long serialVersionUID = 1;

  public static final GroupKey NULL = new GroupKey(new byte[0]);
  static final byte PRESENT = 1;

  final byte[] bytes;

  GroupKey(byte[] bytes) {
    this.bytes = bytes;
  }

  public static GroupKey ofText(byte @Nullable [] text) {
    return text == null
        ? NULL
        : new GroupKey(ByteBuffer.allocate(text.length + 1).put(PRESENT).put(text).array());
  }

  public byte @Nullable [] textBytes() {
    return bytes.length == 0 ? null : Arrays.copyOfRange(bytes, 1, bytes.length);
  }

  public @Nullable String text() {
    return bytes.length == 0
        ? null
        : new String(bytes, 1, bytes.length - 1, StandardCharsets.UTF_8);
  }

  @Override
  public int compareTo(GroupKey that) {
    return Arrays.compareUnsigned(bytes, that.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GroupKey that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return hash(bytes, 0, bytes.length);
  }

  /** One that a billion keys do not share. */
  public long longHash() {
    return XXH64.hashUnsafeBytes(bytes, Platform.BYTE_ARRAY_OFFSET, bytes.length, 0);
  }

  /** The same in every JVM. */
  static int hash(byte[] bytes, int at, int length) {
    return Murmur3_x86_32.hashUnsafeBytes2(
        bytes, (long) Platform.BYTE_ARRAY_OFFSET + at, length, 0);
  }

  /** The key as a message shows it. */
  @Override
  public String toString() {
    return bytes.length == 0 ? "NULL" : "'" + text() + "'";
  }
}
