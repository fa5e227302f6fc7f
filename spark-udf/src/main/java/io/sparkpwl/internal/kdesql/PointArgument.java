package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.InputColumns;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.UserDefinedType;

/** A function's {@code x}, as Spark is to cast it: a DOUBLE, an array of them, or a time. */
record PointArgument(DataType type) implements Serializable {
  static PointArgument of(Expression x) {
    DataType type = x.dataType();
    return new PointArgument(
        ColumnKind.isTime(type) || InputColumns.isVector(type)
            ? type
            : type instanceof ArrayType
                ? DataTypes.createArrayType(DataTypes.DoubleType)
                : DataTypes.DoubleType);
  }

  boolean isArray() {
    return type instanceof ArrayType || InputColumns.isVector(type);
  }

  ColumnKind kind() {
    return ColumnKind.of(type);
  }

  /** A missing element is NaN. A time counts in the unit of {@code fitted}. */
  double[] read(Object value, ColumnKind fitted) {
    if (value instanceof Double x) {
      return new double[] {x};
    }
    if (value instanceof Number time) {
      return new double[] {fitted.inUnits(kind(), time.longValue())};
    }
    if (value instanceof ArrayData array) {
      double[] point = new double[array.numElements()];
      Arrays.setAll(point, k -> array.isNullAt(k) ? Double.NaN : array.getDouble(k));
      return point;
    }
    return ((org.apache.spark.ml.linalg.Vector) ((UserDefinedType<?>) type).deserialize(value))
        .toArray();
  }
}
