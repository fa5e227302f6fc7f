package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.DensityFit;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.UserDefinedType;

/**
 * How to read a row that has the columns of {@link InputColumns#select}, of these types.
 *
 * @param kinds as {@link InputColumns#columnKinds} gave them in training
 * @param mapped whether the points are in the kernel's coordinates already, as a model's samples
 *     are
 */
public record RowLayout(
    InputColumns inputs,
    int dimensions,
    List<DataType> types,
    List<ColumnKind> kinds,
    boolean mapped)
    implements Serializable {
  /** The layout of rows to be scored. It throws if a column is a time of the wrong kind. */
  public static RowLayout toScore(
      ModelInfo model, InputColumns inputs, List<DataType> types, boolean mapped) {
    for (int k = 0; k < inputs.names().size() && !inputs.vector(); k++) {
      model.kind(k).requireReadable(ColumnKind.of(types.get(k)), inputs.describe(k));
    }
    int dimensions = mapped ? model.totals().largest().spec().dimensions() : model.dimensions();
    return new RowLayout(inputs, dimensions, types, model.training().columnKinds(), mapped);
  }

  public RowLayout withDimensions(int count) {
    return new RowLayout(inputs, count, types, kinds, mapped);
  }

  /** The point in the kernel's coordinates; the same array if those are its own. */
  public double[] toKernel(double[] point, DensityFit fit) {
    if (mapped || fit.geometry().isPlain()) {
      return point;
    }
    double[] result = new double[fit.spec().dimensions()];
    fit.geometry().toKernel(point, result);
    return result;
  }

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

    /** What each input column holds, if the model has times. */
    private final ColumnKind[] given;

    private Reader(RowLayout layout) {
      this.layout = layout;
      inputs = layout.inputs;
      current = new KeyedPoint(layout.dimensions);
      int pointColumns = inputs.names().size();
      given =
          layout.types.stream()
              .limit(inputs.vector() ? 0 : layout.kinds.size())
              .map(ColumnKind::of)
              .toArray(ColumnKind[]::new);
      weightOrdinal = inputs.weightCol() == null ? -1 : pointColumns;
      int firstGroup = Math.max(pointColumns, weightOrdinal + 1);
      keys = new KeyWriter(firstGroup, layout.types.subList(firstGroup, layout.types.size()));
    }

    /** The result is good until the next call. */
    public KeyedPoint read(InternalRow row) {
      if (given.length > 0) {
        Arrays.setAll(current.point, k -> numberOrTime(row, k));
      } else if (!inputs.vector()) {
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

    private double numberOrTime(InternalRow row, int at) {
      if (given[at] == ColumnKind.NUMBER || row.isNullAt(at)) {
        return number(row, at);
      }
      return layout
          .kinds
          .get(at)
          .inUnits(given[at], given[at] == ColumnKind.DATE ? row.getInt(at) : row.getLong(at));
    }

    private static double number(SpecializedGetters values, int at) {
      return values.isNullAt(at) ? Double.NaN : values.getDouble(at);
    }
  }
}
