package io.sparkpwl.internal.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/** The training columns as Spark's own rows, which a pass reads without an object for each. */
record TrainingRows(JavaRDD<InternalRow> rdd, Layout layout) {
  static TrainingRows of(Dataset<?> data, Inputs inputs) {
    Dataset<Row> selected = data.select(inputs.select(data.schema()).toArray(Column[]::new));
    JavaRDD<InternalRow> rdd = selected.queryExecution().toRdd().toJavaRDD();
    DataType groupType =
        inputs.groupCol() == null
            ? DataTypes.NullType
            : selected.schema().fields()[inputs.groupOrdinal()].dataType();
    int dimensions = inputs.vector() ? firstLength(rdd) : inputs.names().size();
    return new TrainingRows(rdd, new Layout(inputs, dimensions, groupType));
  }

  /** The length of the first vector, or 1 if there is none: the census then reports that. */
  private static int firstLength(JavaRDD<InternalRow> rdd) {
    return rdd
        .filter(row -> !row.isNullAt(0))
        .map(row -> Math.max(1, row.getArray(0).numElements()))
        .take(1)
        .stream()
        .findFirst()
        .orElse(1);
  }

  /** What a task needs to read the rows. */
  record Layout(Inputs inputs, int dimensions, DataType groupType) implements Serializable {}

  /** Steps through a partition. A NULL coordinate or weight reads as NaN. */
  static final class Cursor {
    final double[] point;
    double weight = 1;
    @Nullable String group;

    private final Iterator<InternalRow> rows;
    private final Inputs inputs;
    private final DataType groupType;
    private final Function1<Object, Object> toJava;

    Cursor(Layout layout, Iterator<InternalRow> rows) {
      this.rows = rows;
      inputs = layout.inputs();
      groupType = layout.groupType();
      toJava = CatalystTypeConverters.createToScalaConverter(groupType);
      point = new double[layout.dimensions()];
    }

    boolean next() {
      if (!rows.hasNext()) {
        return false;
      }
      InternalRow row = rows.next();
      if (!inputs.vector()) {
        read(row);
      } else if (row.isNullAt(0)) {
        Arrays.fill(point, Double.NaN);
      } else {
        ArrayData array = row.getArray(0);
        inputs.requireLength(array.numElements(), point.length);
        read(array);
      }
      if (inputs.weightCol() != null) {
        weight = number(row, inputs.weightOrdinal());
      }
      if (inputs.groupCol() != null) {
        int at = inputs.groupOrdinal();
        group = row.isNullAt(at) ? null : GroupKeys.of(toJava.apply(row.get(at, groupType)));
      }
      return true;
    }

    private void read(SpecializedGetters values) {
      for (int k = 0; k < point.length; k++) {
        point[k] = number(values, k);
      }
    }

    private static double number(SpecializedGetters values, int at) {
      return values.isNullAt(at) ? Double.NaN : values.getDouble(at);
    }

    /** Whether the row has a finite point and a finite, positive weight. */
    boolean isUsable() {
      double zero = weight * 0; // NaN once any factor is not finite.
      for (double coordinate : point) {
        zero *= coordinate;
      }
      return weight > 0 && zero == 0;
    }
  }
}
