package io.sparkpwl.internal.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.UserDefinedType;

/** How to read a row that has the columns of {@link InputColumns#select}, of these types. */
public record RowLayout(InputColumns inputs, int dimensions, List<DataType> types)
    implements Serializable {

  /** The length of the vector in a row that has one. */
  public int vectorLength(InternalRow row) {
    return isMlVector() ? mlVector(row).size() : row.getArray(0).numElements();
  }

  private boolean isMlVector() {
    return InputColumns.isVector(types.get(0));
  }

  private Vector mlVector(InternalRow row) {
    DataType type = types.get(0);
    return (Vector) ((UserDefinedType<?>) type).deserialize(row.get(0, type));
  }

  /** A reader for one thread. */
  public Reader reader() {
    return new Reader(this);
  }

  /** Reads Spark's own rows, with no object for each. */
  public static final class Reader {
    private final RowLayout layout;
    private final InputColumns inputs;
    private final KeyWriter keys;
    private final KeyedPoint current;
    private final int weightOrdinal;

    private Reader(RowLayout layout) {
      this.layout = layout;
      inputs = layout.inputs;
      current = new KeyedPoint(layout.dimensions);
      int pointColumns = inputs.names().size();
      weightOrdinal = inputs.weightCol() == null ? -1 : pointColumns;
      int firstGroup = Math.max(pointColumns, weightOrdinal + 1);
      keys = new KeyWriter(firstGroup, layout.types.subList(firstGroup, layout.types.size()));
    }

    /** The result is good until the next call. */
    public KeyedPoint read(InternalRow row) {
      if (!inputs.vector()) {
        readPoint(row);
      } else if (row.isNullAt(0)) {
        Arrays.fill(current.point, Double.NaN);
      } else if (layout.isMlVector()) {
        Vector vector = layout.mlVector(row);
        inputs.requireLength(vector.size(), current.point.length);
        System.arraycopy(vector.toArray(), 0, current.point, 0, current.point.length);
      } else {
        ArrayData array = row.getArray(0);
        inputs.requireLength(array.numElements(), current.point.length);
        readPoint(array);
      }
      current.weight = weightOrdinal < 0 ? 1 : number(row, weightOrdinal);
      keys.write(row, current);
      return current;
    }

    private void readPoint(SpecializedGetters values) {
      for (int k = 0; k < current.point.length; k++) {
        current.point[k] = number(values, k);
      }
    }

    private static double number(SpecializedGetters values, int at) {
      return values.isNullAt(at) ? Double.NaN : values.getDouble(at);
    }
  }
}
