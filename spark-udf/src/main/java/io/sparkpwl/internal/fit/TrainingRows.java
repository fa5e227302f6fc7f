package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.RowLayout;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;

/** The training columns as Spark's own rows, which a pass reads without an object for each. */
public record TrainingRows(JavaRDD<InternalRow> rdd, RowLayout layout) {
  /** With {@code mapped}, the rows are a model's samples. */
  public static TrainingRows of(Dataset<?> data, InputColumns inputs, boolean mapped) {
    if (data.isStreaming()) {
      throw new IllegalArgumentException(
          "A density cannot be fitted to a stream. Fit it to stored rows, and score the stream.");
    }
    Dataset<Row> selected = data.select(inputs.select(data.schema()).toArray(Column[]::new));
    JavaRDD<InternalRow> rdd = selected.queryExecution().toRdd().toJavaRDD();
    List<DataType> types =
        Arrays.stream(selected.schema().fields()).map(StructField::dataType).toList();
    RowLayout layout =
        new RowLayout(
            inputs, inputs.names().size(), types, inputs.columnKinds(data.schema()), mapped);
    return new TrainingRows(
        rdd, inputs.vector() ? layout.withDimensions(firstLength(rdd, layout)) : layout);
  }

  /** The length of the first vector, or 1 if there is none: the fit then reports that. */
  private static int firstLength(JavaRDD<InternalRow> rdd, RowLayout layout) {
    return rdd
        .filter(row -> !row.isNullAt(0))
        .map(row -> Math.max(1, layout.vectorLength(row)))
        .take(1)
        .stream()
        .findFirst()
        .orElse(1);
  }
}
