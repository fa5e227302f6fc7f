package io.sparkpwl.internal.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/**
 * The columns that the estimator reads, by their literal names.
 *
 * @param names the numeric columns, or else the one vector column
 */
public record Inputs(
    List<String> names, boolean vector, @Nullable String weightCol, @Nullable String groupCol)
    implements Serializable {

  /** Checks the columns against a schema; an error names the column and the remedy. */
  public void check(StructType schema) {
    select(schema);
  }

  /**
   * The point as one array or as a double for each column; then the weight as a double and the
   * group as it is, if there are any.
   */
  List<Column> select(StructType schema) {
    List<Column> columns = new ArrayList<>();
    for (String name : names) {
      columns.add(vector ? array(schema, name) : number(schema, name, "inputCols"));
    }
    if (weightCol != null) {
      columns.add(number(schema, weightCol, "weightCol"));
    }
    if (groupCol != null) {
      columns.add(group(schema, groupCol));
    }
    return columns;
  }

  /** What the group column holds, or empty if there is none. Only keys of one kind can match. */
  String groupKind(StructType schema) {
    if (groupCol == null) {
      return "";
    }
    DataType type = field(schema, groupCol, "groupCol").dataType();
    return isNumeric(type) || type instanceof StringType ? "number or string" : type.simpleString();
  }

  int weightOrdinal() {
    return names.size();
  }

  int groupOrdinal() {
    return names.size() + (weightCol == null ? 0 : 1);
  }

  /** One coordinate as a message names it. */
  String describe(int dimension) {
    return vector
        ? "element %d of column '%s'".formatted(dimension, names.get(0))
        : "column '%s'".formatted(names.get(dimension));
  }

  /** All the coordinates as a message names them. */
  String describeAll() {
    return (names.size() == 1 ? "column '" : "columns '") + String.join("', '", names) + "'";
  }

  void requireLength(int length, int dimensions) {
    if (length != dimensions) {
      throw new IllegalArgumentException(
          "The model has %d dimensions, but a row of %s has %d. Give every row the same number."
              .formatted(dimensions, describeAll(), length));
    }
  }

  private static Column number(StructType schema, String name, String param) {
    StructField field = field(schema, name, param);
    if (!isNumeric(field.dataType())) {
      throw wrongType(
          field,
          param,
          "numeric",
          isVector(field.dataType()) ? "Give a vector as featuresCol." : "Cast it to double.");
    }
    return reference(field).cast(DataTypes.DoubleType);
  }

  private static Column array(StructType schema, String name) {
    StructField field = field(schema, name, "featuresCol");
    Column column = reference(field);
    if (isVector(field.dataType())) {
      return when(column.isNull(), lit(null))
          .otherwise(functions.vector_to_array(column, "float64"));
    }
    if (field.dataType() instanceof ArrayType array && isNumeric(array.elementType())) {
      return column.cast(DataTypes.createArrayType(DataTypes.DoubleType));
    }
    throw wrongType(
        field, "featuresCol", "a vector or a numeric array", "Give numeric columns as inputCols.");
  }

  private static Column group(StructType schema, String name) {
    StructField field = field(schema, name, "groupCol");
    DataType type = field.dataType();
    if (type instanceof StructType
        || type instanceof ArrayType
        || type instanceof MapType
        || type instanceof UserDefinedType) {
      throw wrongType(field, "groupCol", "a simple value", "Convert it with to_json.");
    }
    if (type instanceof StringType
        && type.simpleString().contains("collate")
        && !type.simpleString().endsWith("UTF8_BINARY")) {
      throw wrongType(
          field,
          "groupCol",
          "compared byte by byte",
          "Normalise it, as with lower, and collate it as UTF8_BINARY.");
    }
    return reference(field);
  }

  private static boolean isNumeric(DataType type) {
    return type instanceof NumericType || type.equals(DataTypes.NullType);
  }

  private static boolean isVector(DataType type) {
    return type.equals(SQLDataTypes.VectorType());
  }

  private static StructField field(StructType schema, String name, String param) {
    List<StructField> found =
        Arrays.stream(schema.fields()).filter(f -> f.name().equals(name)).toList();
    if (found.isEmpty()) {
      found = Arrays.stream(schema.fields()).filter(f -> f.name().equalsIgnoreCase(name)).toList();
    }
    if (found.size() != 1) {
      throw new IllegalArgumentException(
          "Column '%s' %s. Set %s to one of: %s."
              .formatted(
                  name,
                  found.isEmpty() ? "does not exist" : "is ambiguous; rename its namesakes",
                  param,
                  String.join(", ", schema.fieldNames())));
    }
    return found.get(0);
  }

  private static Column reference(StructField field) {
    return col("`" + field.name().replace("`", "``") + "`");
  }

  private static IllegalArgumentException wrongType(
      StructField field, String param, String expected, String remedy) {
    return new IllegalArgumentException(
        "Column '%s' in %s must be %s, but is %s. %s"
            .formatted(field.name(), param, expected, field.dataType().simpleString(), remedy));
  }
}
