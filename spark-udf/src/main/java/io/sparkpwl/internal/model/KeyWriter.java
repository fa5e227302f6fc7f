package io.sparkpwl.internal.model;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * Turns a row's group columns into its {@link GroupKey}. Equal numbers give the same text whatever
 * their types, and no session setting changes it. Several columns give a JSON array of their texts.
 */
public final class KeyWriter {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final int first;
  private final DataType[] types;
  private final List<Function1<Object, Object>> toJava;

  /** The group columns start at the ordinal {@code first}. */
  KeyWriter(int first, List<DataType> types) {
    this.first = first;
    this.types = types.toArray(DataType[]::new);
    toJava = types.stream().map(CatalystTypeConverters::createToScalaConverter).toList();
  }

  void write(InternalRow row, KeyedPoint target) {
    target.keyLength = 0;
    if (types.length > 1) {
      writeArray(row, target);
    } else if (types.length == 1 && !row.isNullAt(first)) {
      append(GroupKey.PRESENT, target);
      writeText(row, 0, target);
    }
  }

  private void writeArray(InternalRow row, KeyedPoint target) {
    append(GroupKey.PRESENT, target);
    for (int column = 0; column < types.length; column++) {
      append(column == 0 ? '[' : ',', target);
      if (row.isNullAt(first + column)) {
        append(UTF8String.fromString("null"), target);
      } else {
        append('"', target);
        int start = target.keyLength;
        writeText(row, column, target);
        escapeFrom(start, target);
        append('"', target);
      }
    }
    append(']', target);
  }

  /** One column's text, from that of a key with so many columns; null for NULL. */
  public static byte @Nullable [] textOf(byte @Nullable [] key, int column, int columns) {
    if (key == null || columns == 1) {
      return key;
    }
    // One character for each byte keeps bytes that are no UTF-8.
    try {
      String text =
          JSON.readTree(new String(key, StandardCharsets.ISO_8859_1)).get(column).textValue();
      return text == null ? null : text.getBytes(StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void writeText(InternalRow row, int column, KeyedPoint target) {
    DataType type = types[column];
    if (type instanceof IntegerType) {
      appendDigits(row.getInt(first + column), target);
    } else if (type instanceof LongType) {
      appendDigits(row.getLong(first + column), target);
    } else if (type instanceof StringType) {
      append(row.getUTF8String(first + column), target);
    } else {
      append(UTF8String.fromString(text(row.get(first + column, type), column)), target);
    }
  }

  /** Spark's own converters would take ancient dates through a calendar that merges some. */
  private String text(Object value, int column) {
    if (types[column] instanceof DateType) {
      return LocalDate.ofEpochDay((Integer) value).toString();
    }
    if (types[column] instanceof TimestampType) {
      return Instant.EPOCH.plus((Long) value, ChronoUnit.MICROS).toString();
    }
    return text(toJava.get(column).apply(value));
  }

  private static String text(Object value) {
    if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    }
    if ((value instanceof Double || value instanceof Float)
        && Double.isFinite(((Number) value).doubleValue())) {
      return text(shortestDecimal((Number) value));
    }
    return value.toString();
  }

  /** Double.toString would do, but its digits differ between JDKs. */
  private static BigDecimal shortestDecimal(Number value) {
    BigDecimal exact = new BigDecimal(value.doubleValue());
    for (int digits = 1; ; digits++) {
      BigDecimal rounded = exact.round(new MathContext(digits));
      if (value instanceof Float
          ? rounded.floatValue() == value.floatValue()
          : rounded.doubleValue() == value.doubleValue()) {
        return rounded;
      }
    }
  }

  private static void appendDigits(long number, KeyedPoint target) {
    if (number < 0) {
      append('-', target);
    }
    int digits = 1;
    for (long rest = number / 10; rest != 0; rest /= 10) {
      digits++;
    }
    int start = target.extendKey(digits);
    for (int at = start + digits - 1; at >= start; at--, number /= 10) {
      target.key[at] = (byte) ('0' + Math.abs(number % 10));
    }
  }

  private static void escapeFrom(int start, KeyedPoint target) {
    while (start < target.keyLength && !needsEscape(target.key[start])) {
      start++;
    }
    byte[] rest = Arrays.copyOfRange(target.key, start, target.keyLength);
    target.keyLength = start;
    for (byte b : rest) {
      if (needsEscape(b)) {
        append(UTF8String.fromString("\\u00" + HexFormat.of().toHexDigits(b)), target);
      } else {
        append(b, target);
      }
    }
  }

  private static boolean needsEscape(byte b) {
    return b == '"' || b == '\\' || (b >= 0 && b < ' ');
  }

  private static void append(int b, KeyedPoint target) {
    int at = target.extendKey(1);
    target.key[at] = (byte) b;
  }

  private static void append(UTF8String text, KeyedPoint target) {
    int at = target.extendKey(text.numBytes());
    text.writeToMemory(target.key, (long) Platform.BYTE_ARRAY_OFFSET + at);
  }
}
