package io.sparkpwl.internal.inspect;

import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.KeyWriter;
import io.sparkpwl.internal.score.Transform;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * DataFrames of points that come from a model itself. Such a frame has a group's whole key as one
 * column of text, and has the user's columns only once it is {@linkplain #presented presented}.
 */
record PointFrames(SparkSession spark, FittedModel model, InputColumns inputs) {
  static final String KEY = "pwl_key";
  static final String POINT = "pwl_point";
  static final String WEIGHT = "pwl_weight";

  /** From rows of a key's bytes, and then the columns that {@code ddl} gives. */
  Dataset<Row> keyed(JavaRDD<Row> rows, String ddl) {
    return spark
        .createDataFrame(rows, StructType.fromDDL(KEY + " binary, " + ddl))
        .withColumn(KEY, col(KEY).cast(DataTypes.StringType));
  }

  /** From rows of a key's bytes and a point. */
  Dataset<Row> points(JavaRDD<Row> rows) {
    return keyed(rows, POINT + " array<double>");
  }

  /** Adds scores to a keyed frame, whose rows have these columns. */
  Dataset<Row> scored(Dataset<Row> rows, InputColumns columns, Transform.Request request) {
    InputColumns byKey =
        new InputColumns(columns.names(), columns.vector(), columns.weightCol(), List.of(KEY));
    return Transform.append(rows, model, byKey, request);
  }

  /**
   * Replaces the point by the user's input columns.
   *
   * @param wholeDays whether a DATE is the nearest day, or else a TIMESTAMP_NTZ
   */
  Dataset<Row> withInputs(Dataset<Row> points, boolean wholeDays) {
    List<Column> columns = new ArrayList<>(List.of(col(KEY)));
    for (int k = 0; k < inputs.names().size(); k++) {
      Column value =
          inputs.vector()
              ? col(POINT)
              : typed(col(POINT).getItem(k), model.info().kind(k), wholeDays);
      columns.add(value.as(inputs.names().get(k)));
    }
    return points.select(columns.toArray(Column[]::new));
  }

  private static Column typed(Column number, ColumnKind kind, boolean wholeDays) {
    if (kind == ColumnKind.NUMBER) {
      return number;
    }
    if (kind == ColumnKind.DATE && wholeDays) {
      return functions.date_from_unix_date(functions.rint(number).cast(DataTypes.IntegerType));
    }
    Column micros = functions.rint(number.multiply(kind.microsPerUnit())).cast(DataTypes.LongType);
    // A cast from an instant would go through the session's time zone.
    UDF1<Long, LocalDateTime> onNoClock = DateTimeUtils::microsToLocalDateTime;
    return kind == ColumnKind.TIMESTAMP
        ? functions.timestamp_micros(micros)
        : functions.udf(onNoClock, DataTypes.TimestampNTZType).apply(micros);
  }

  /** Replaces the key by the user's group columns, if there are any. */
  Dataset<Row> presented(Dataset<Row> keyed) {
    List<Column> columns = new ArrayList<>();
    List<String> types = model.info().training().groupTypes();
    int count = types.size();
    for (String name : inputs.groupCols()) {
      if (Arrays.stream(keyed.columns()).anyMatch(name::equalsIgnoreCase)) {
        throw new IllegalArgumentException(
            "The result would have two columns named '%s'. Give the model another name for that group column, with setGroupCol or setGroupCols."
                .formatted(name));
      }
    }
    for (int i = 0; i < count; i++) {
      int column = i;
      UDF1<byte @Nullable [], byte @Nullable []> part =
          text -> KeyWriter.textOf(text, column, count);
      Column text =
          functions.udf(part, DataTypes.BinaryType).apply(col(KEY).cast(DataTypes.BinaryType));
      columns.add(
          fromText(text.cast(DataTypes.StringType), types.get(i)).as(inputs.groupCols().get(i)));
    }
    Arrays.stream(keyed.columns())
        .filter(name -> !name.equals(KEY))
        .map(InputColumns::literal)
        .forEach(columns::add);
    return keyed.select(columns.toArray(Column[]::new));
  }

  /** An interval stays as its text, which Spark does not parse. */
  private static Column fromText(Column text, String type) {
    return type.equals("binary")
        ? functions.unhex(text)
        : type.startsWith("interval") || type.equals("void") ? text : text.cast(type);
  }
}
