package io.sparkpwl.internal.rapids;

import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.DType;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;

/** Spark's values as RAPIDS lays them out in cuDF's columns. */
final class Columns {
  private Columns() {}

  static ColumnVector of(Double... values) {
    return of(DataTypes.DoubleType, values);
  }

  static ColumnVector of(DataType type, Object[] values) {
    int width =
        type instanceof DecimalType decimal && decimal.precision() <= 9 ? 4 : type.defaultSize();
    ByteBuffer data = ByteBuffer.allocate(values.length * width).order(ByteOrder.LITTLE_ENDIAN);
    BitSet valid = new BitSet();
    for (int row = 0; row < values.length; row++) {
      valid.set(row, values[row] != null);
      // A null row may hold anything: here in turn a double outside every table, and one inside.
      BigInteger bits = bits(values[row] != null ? values[row] : row % 2 == 0 ? 1e99 : 0.5);
      for (int i = 0; i < width; i++) {
        data.put(bits.shiftRight(Byte.SIZE * i).byteValue());
      }
    }
    DType cudfType = type.equals(DataTypes.DoubleType) ? DType.FLOAT64 : new DType(width);
    return ColumnVector.of(cudfType, data, valid);
  }

  private static BigInteger bits(Object value) {
    if (value instanceof Decimal decimal) {
      return decimal.toJavaBigDecimal().unscaledValue();
    }
    if (value instanceof Boolean truth) {
      return truth ? BigInteger.ONE : BigInteger.ZERO;
    }
    if (value instanceof Double number) {
      return BigInteger.valueOf(Double.doubleToLongBits(number));
    }
    return BigInteger.valueOf(
        value instanceof Float number
            ? Float.floatToIntBits(number)
            : ((Number) value).longValue());
  }
}
