package io.sparkpwl.internal.model;

import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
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
 * The columns that the estimator reads. A name is literal; only if no column has it is it a path to
 * a nested field.
 *
 * @param names the numeric columns, or else the one vector column
 */
public record InputColumns(
    List<String> names, boolean vector, @Nullable String weightCol, List<String> groupCols)
    implements Serializable {

  private record Found(String name, Column column, DataType type) {}

  public boolean grouped() {
    return !groupCols.isEmpty();
  }

  public InputColumns withoutWeight() {
    return new InputColumns(names, vector, null, groupCols);
  }

  /** Checks the columns against a schema; an error names the column and the remedy. */
  public void check(StructType schema) {
    select(schema);
  }

  /**
   * The point as one vector or array, or as a double or a time for each column; then the weight as
   * a double and the groups as they are, if there are any.
   */
  public List<Column> select(StructType schema) {
    List<Column> columns = new ArrayList<>();
    for (String name : names) {
      columns.add(vector ? array(schema, name) : coordinate(schema, name));
    }
    if (weightCol != null) {
      columns.add(number(find(schema, weightCol, "weightCol"), "weightCol", "numeric"));
    }
    groupCols.forEach(name -> columns.add(group(schema, name).column));
    return columns;
  }

  /** What each group column holds. Only keys of one kind can match. */
  public List<String> groupKinds(StructType schema) {
    return groupCols.stream()
        .map(name -> group(schema, name).type)
        .map(t -> isNumeric(t) || t instanceof StringType ? "number or string" : t.simpleString())
        .toList();
  }

  /** The type of each group column, as Spark writes it. */
  public List<String> groupTypes(StructType schema) {
    return groupCols.stream().map(name -> group(schema, name).type.catalogString()).toList();
  }

  /** One for each input column if any is a time; or else none. */
  public List<ColumnKind> columnKinds(StructType schema) {
    List<DataType> types =
        vector
            ? List.of()
            : names.stream().map(name -> find(schema, name, "inputCols").type).toList();
    return types.stream().anyMatch(ColumnKind::isTime)
        ? types.stream().map(ColumnKind::of).toList()
        : List.of();
  }

  /** The column with exactly this name. */
  public static Column literal(String name) {
    return col("`" + name.replace("`", "``") + "`");
  }

  /** One coordinate as a message names it. */
  public String describe(int dimension) {
    return vector
        ? "element %d of column '%s'".formatted(dimension, names.get(0))
        : "column '%s'".formatted(names.get(dimension));
  }

  /** All the coordinates as a message names them. */
  public String describeAll() {
    return describe(names);
  }

  /** What is wrong with a longitude (0) or a latitude (1) that is out of range, and the remedy. */
  public String describeOffTheGlobe(int dimension) {
    return "%s has a %s (are the columns swapped?); geographic takes longitude and then latitude, in degrees"
        .formatted(describe(dimension), dimension == 0 ? "longitude past 360" : "latitude past 90");
  }

  /** Throws if a finite point to be scored is no place on the globe, where it must be one. */
  public void requireInSpace(double[] point, Geometry geometry) {
    int column = geometry instanceof SphereGeometry ? SphereGeometry.invalidColumn(point) : -1;
    if (column >= 0) {
      throw new IllegalArgumentException(
          "Cannot score %s: %s.".formatted(Arrays.toString(point), describeOffTheGlobe(column)));
    }
  }

  public String describeGroups() {
    return describe(groupCols);
  }

  private static String describe(List<String> columns) {
    return (columns.size() == 1 ? "column '" : "columns '") + String.join("', '", columns) + "'";
  }

  public void requireLength(int length, int dimensions) {
    if (length != dimensions) {
      throw new IllegalArgumentException(
          "The model has %d dimensions, but a row of %s has %d. Give every row the same number."
              .formatted(dimensions, describeAll(), length));
    }
  }

  private static Column coordinate(StructType schema, String name) {
    Found found = find(schema, name, "inputCols");
    return ColumnKind.isTime(found.type)
        ? found.column
        : number(found, "inputCols", "numeric, a date or a timestamp");
  }

  private static Column number(Found found, String param, String expected) {
    if (!isNumeric(found.type)) {
      throw wrongType(
          found,
          param,
          expected,
          isVector(found.type) ? "Give a vector as featuresCol." : "Cast it to double.");
    }
    return found.column.cast(DataTypes.DoubleType);
  }

  private static Column array(StructType schema, String name) {
    Found found = find(schema, name, "featuresCol");
    if (isVector(found.type)) {
      return found.column;
    }
    if (found.type instanceof ArrayType array && isNumeric(array.elementType())) {
      return found.column.cast(DataTypes.createArrayType(DataTypes.DoubleType));
    }
    throw wrongType(
        found, "featuresCol", "a vector or a numeric array", "Give numeric columns as inputCols.");
  }

  private Found group(StructType schema, String name) {
    String param = groupCols.size() == 1 ? "groupCol" : "groupCols";
    Found found = find(schema, name, param);
    DataType type = found.type;
    if (!isSimple(type)) {
      throw wrongType(
          found,
          param,
          "a simple value",
          "Convert it with to_json, or give a struct's fields as groupCols.");
    }
    if (type instanceof StringType
        && type.simpleString().contains("collate")
        && !type.simpleString().endsWith("UTF8_BINARY")) {
      throw wrongType(
          found,
          param,
          "compared byte by byte",
          "Normalise it, as with lower, and collate it as UTF8_BINARY.");
    }
    return found;
  }

  public static boolean isSimple(DataType type) {
    return !(type instanceof StructType
        || type instanceof ArrayType
        || type instanceof MapType
        || type instanceof UserDefinedType);
  }

  public static boolean isNumeric(DataType type) {
    return type instanceof NumericType || type.equals(DataTypes.NullType);
  }

  public static boolean isVector(DataType type) {
    return type.equals(SQLDataTypes.VectorType());
  }

  private static Found find(StructType schema, String name, String param) {
    List<Found> found = matches(schema, name, name, InputColumns::literal);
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

  /** The fields that {@code path} names: by itself, or else as a struct's name, a dot and more. */
  private static List<Found> matches(
      StructType struct, String path, String name, Function<String, Column> reference) {
    List<Found> found = new ArrayList<>();
    named(struct, path)
        .forEach(f -> found.add(new Found(name, reference.apply(f.name()), f.dataType())));
    for (int dot = path.indexOf('.');
        found.isEmpty() && dot >= 0;
        dot = path.indexOf('.', dot + 1)) {
      for (StructField field : named(struct, path.substring(0, dot))) {
        if (field.dataType() instanceof StructType inner) {
          Column parent = reference.apply(field.name());
          found.addAll(matches(inner, path.substring(dot + 1), name, parent::getField));
        }
      }
    }
    return found;
  }

  private static List<StructField> named(StructType struct, String name) {
    List<StructField> exact =
        Arrays.stream(struct.fields()).filter(f -> f.name().equals(name)).toList();
    return exact.isEmpty()
        ? Arrays.stream(struct.fields()).filter(f -> f.name().equalsIgnoreCase(name)).toList()
        : exact;
  }

  private static IllegalArgumentException wrongType(
      Found found, String param, String expected, String remedy) {
    return new IllegalArgumentException(
        "Column '%s' in %s must be %s, but is %s. %s"
            .formatted(found.name, param, expected, found.type.simpleString(), remedy));
  }
}
