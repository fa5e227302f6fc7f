package io.sparkpwl.internal.ml;

import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Timestamp;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A group's value as text, which is saved with the model. Equal numbers give the same text whatever
 * their types, and no session setting changes it.
 */
final class GroupKeys {
  private GroupKeys() {}

  static @Nullable String of(@Nullable Object value) {
    if (value instanceof Timestamp timestamp) {
      return timestamp.toInstant().toString();
    }
    if (value instanceof byte[] bytes) {
      return HexFormat.of().formatHex(bytes);
    }
    if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    }
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      return Double.isFinite(number) ? of(shortestDecimal((Number) value)) : value.toString();
    }
    return value == null ? null : value.toString();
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

  /** The key as a message shows it. */
  static String show(@Nullable String key) {
    return key == null ? "NULL" : "'" + key + "'";
  }
}
