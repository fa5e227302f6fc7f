package io.sparkpwl.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/**
 * The binary form of a table, little-endian on every machine. Version 2 is written only for a table
 * that needs it: one with rtol, a gap or a repeated knot.
 *
 * <pre>
 * offset  size      field
 *  0      4         "PWLT"
 *  4      2         format version: 1 or 2
 *  6      1         partition: 0 uniform, 1 listed knots
 *  7      1         outside: 0 error, 1 null, 2 clamp
 *  8      4         N, the number of segments
 * 12      8         tolerance
 * 20      8         max error
 * 28      8         version 2 only: rtol
 * 36      8         version 2 only: the share of the bound that is used
 *  …      8 K       knots: lo and hi if uniform (K = 2), else all (K = N + 1)
 *  …      8 (N + 1) values; in version 2, NaN in a gap
 *  …      4         CRC-32 of all bytes before it
 * </pre>
 */
final class TableFormat {
  private static final int MAGIC = 'P' | 'W' << 8 | 'L' << 16 | 'T' << 24;
  private static final int VERSION = 2;
  private static final int HEADER_BYTES = 28;
  private static final int RELATIVE_TERMS_BYTES = 16;
  private static final int CHECKSUM_BYTES = 4;
  private static final int UNIFORM = 0;
  private static final int LISTED = 1;
  private static final List<Outside> OUTSIDE_CODES =
      List.of(Outside.ERROR, Outside.NULL, Outside.CLAMP);

  private TableFormat() {}

  static byte[] write(Table table) {
    double[] knots = table.isUniform() ? new double[] {table.lo(), table.hi()} : table.knots();
    double[] values = table.values();
    // NaN has many forms, and equal tables must have equal bytes.
    Arrays.setAll(values, i -> Double.isNaN(values[i]) ? Double.NaN : values[i]);
    int version = table.rtol() > 0 || table.isBroken() ? 2 : 1;
    byte[] bytes = new byte[(int) length(version, knots.length, values.length)];
    ByteBuffer out = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(MAGIC)
        .putShort((short) version)
        .put((byte) (table.isUniform() ? UNIFORM : LISTED))
        .put((byte) OUTSIDE_CODES.indexOf(table.outside()))
        .putInt(table.segments())
        .putDouble(table.tolerance())
        .putDouble(table.maxError());
    if (version > 1) {
      out.putDouble(table.rtol()).putDouble(table.boundShare());
    }
    out.asDoubleBuffer().put(knots).put(values);
    out.putInt(bytes.length - CHECKSUM_BYTES, checksum(bytes));
    return bytes;
  }

  static Table read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.length < Integer.BYTES || in.getInt() != MAGIC) {
      throw new IllegalArgumentException(
          "These bytes are not a spark-pwl table, or are damaged: they do not start with PWLT. "
              + "Make a table with `pwl design --save` or Table.toBytes().");
    }
    if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) {
      throw damaged("it is truncated");
    }
    int version = Short.toUnsignedInt(in.getShort());
    if (version > VERSION) {
      throw new IllegalArgumentException(
          "The table has format version %d, and this release reads up to version %d. "
                  .formatted(version, VERSION)
              + "Upgrade to a newer spark-pwl; if no newer one wrote it, the table is damaged.");
    }
    int partition = in.get();
    int outside = in.get();
    long valueCount = in.getInt() + 1L;
    long knotCount = partition == UNIFORM ? 2 : valueCount;
    if (bytes.length != length(version, knotCount, valueCount)) {
      throw damaged("it is truncated or padded, at " + bytes.length + " bytes");
    }
    if (in.getInt(bytes.length - CHECKSUM_BYTES) != checksum(bytes)) {
      throw damaged("its checksum does not match");
    }
    if (version < 1
        || valueCount < 2
        || (partition != UNIFORM && partition != LISTED)
        || outside < 0
        || outside >= OUTSIDE_CODES.size()) {
      throw damaged("its header is invalid");
    }
    double tolerance = in.getDouble();
    double maxError = in.getDouble();
    Outside beyond = OUTSIDE_CODES.get(outside);
    Table.Terms terms =
        version == 1
            ? Table.Terms.absolute(tolerance, maxError, beyond)
            : new Table.Terms(tolerance, in.getDouble(), maxError, in.getDouble(), beyond);
    double[] knots = new double[(int) knotCount];
    double[] values = new double[(int) valueCount];
    in.asDoubleBuffer().get(knots).get(values);
    Table table =
        partition == UNIFORM
            ? new UniformTable(knots[0], knots[1], values, terms)
            : Table.listed(knots, values, terms);
    if (version == 1 && table.isBroken()) {
      throw damaged("version 1 has no steps or gaps");
    }
    return table;
  }

  private static long length(int version, long knots, long values) {
    return HEADER_BYTES
        + (version > 1 ? RELATIVE_TERMS_BYTES : 0)
        + (knots + values) * Double.BYTES
        + CHECKSUM_BYTES;
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - CHECKSUM_BYTES);
    return (int) crc.getValue();
  }

  private static IllegalArgumentException damaged(String cause) {
    return new IllegalArgumentException(
        "The table is damaged: " + cause + ". Restore it from a copy, or design it again.");
  }
}
