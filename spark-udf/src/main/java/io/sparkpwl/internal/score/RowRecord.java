package io.sparkpwl.internal.score;

import java.nio.ByteBuffer;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/**
 * A row in a chunk, with its position in its partition; or else that partition's {@link
 * InputFiles}. It is reused from record to record.
 */
final class RowRecord {
  private static final long FILES = -1;

  long position;
  final UnsafeRow row;
  private byte[] files = new byte[0];

  RowRecord(int fields) {
    row = new UnsafeRow(fields);
  }

  /** The bytes of a record whose row or files take {@code content}. */
  static int byteSize(int content) {
    return Long.BYTES + Integer.BYTES + content;
  }

  static void writeRow(ByteBuffer out, long position, UnsafeRow row) {
    out.putLong(position).putInt(row.getSizeInBytes());
    row.writeTo(out);
  }

  static void writeFiles(ByteBuffer out, byte[] files) {
    out.putLong(FILES).putInt(files.length).put(files);
  }

  /** Returns whether the record is a row, which then points into the chunk. */
  boolean readFrom(ByteBuffer in) {
    position = in.getLong();
    int length = in.getInt();
    if (position == FILES) {
      files = new byte[length];
      in.get(files);
      return false;
    }
    row.pointTo(
        in.array(), (long) Platform.BYTE_ARRAY_OFFSET + in.arrayOffset() + in.position(), length);
    in.position(in.position() + length);
    return true;
  }

  byte[] files() {
    return files;
  }
}
