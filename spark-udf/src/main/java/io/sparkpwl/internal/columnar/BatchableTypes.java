package io.sparkpwl.internal.columnar;

import java.util.Arrays;
import java.util.Set;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** The types that every supported Spark can copy from rows into column vectors. */
final class BatchableTypes {
  private static final Set<DataType> PLAIN =
      Set.of(
          DataTypes.BooleanType,
          DataTypes.StringType,
          DataTypes.BinaryType,
          DataTypes.DateType,
          DataTypes.TimestampType,
          DataTypes.TimestampNTZType);

  private BatchableTypes() {}

  static boolean canBeBatched(DataType type) {
    if (type instanceof StructType struct) {
      return Arrays.stream(struct.fields()).allMatch(field -> canBeBatched(field.dataType()));
    }
    if (type instanceof ArrayType array) {
      return canBeBatched(array.elementType());
    }
    if (type instanceof MapType map) {
      return canBeBatched(map.keyType()) && canBeBatched(map.valueType());
    }
    return type instanceof NumericType || PLAIN.contains(type);
  }
}
