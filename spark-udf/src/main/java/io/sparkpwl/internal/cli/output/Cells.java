package io.sparkpwl.internal.cli.output;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.hex;
import static org.apache.spark.sql.functions.to_json;

import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Values as text: doubles with every digit, bytes in hexadecimal, nested values as JSON. */
final class Cells {
  private Cells() {}

  static Dataset<Row> asText(Dataset<Row> rows) {
    StructField[] fields = rows.schema().fields();
    // By position, since a result's names may repeat or hold any character.
    String[] names =
        IntStream.range(0, fields.length).mapToObj(i -> "c" + i).toArray(String[]::new);
    return rows.toDF(names)
        .select(
            IntStream.range(0, fields.length)
                .mapToObj(i -> asText(col(names[i]), fields[i].dataType()))
                .toArray(Column[]::new));
  }

  private static Column asText(Column value, DataType type) {
    if (type instanceof StructType || type instanceof ArrayType || type instanceof MapType) {
      return to_json(value);
    }
    return type instanceof BinaryType ? hex(value) : value.cast("string");
  }
}
