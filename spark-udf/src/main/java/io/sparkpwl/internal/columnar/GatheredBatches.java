package io.sparkpwl.internal.columnar;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.RowToColumnConverter;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** Copies small batches into large ones, in order, for a backend that pays for each transfer. */
final class GatheredBatches implements Iterator<ColumnarBatch> {
  /** Wide rows end a batch early, so that a task's memory is bounded. */
  static final long MAX_BYTES = 32 << 20;

  private final Iterator<ColumnarBatch> source;
  private final int targetRows;
  private final WritableColumnVector[] columns;
  private final RowToColumnConverter[] converters;

  /** The source itself, if gathering is not wanted or its types cannot be copied. */
  static Iterator<ColumnarBatch> of(
      Iterator<ColumnarBatch> source, List<Attribute> input, int rows) {
    return rows > 0
            && input.stream().allMatch(column -> BatchableTypes.canBeBatched(column.dataType()))
        ? new GatheredBatches(source, input, rows)
        : source;
  }

  private GatheredBatches(Iterator<ColumnarBatch> source, List<Attribute> input, int targetRows) {
    this.source = source;
    this.targetRows = targetRows;
    columns = new WritableColumnVector[input.size()];
    converters = new RowToColumnConverter[input.size()];
    for (int i = 0; i < columns.length; i++) {
      columns[i] = new OnHeapColumnVector(1024, input.get(i).dataType());
      converters[i] = new RowToColumnConverter(new StructType().add("c", input.get(i).dataType()));
    }
  }

  @Override
  public boolean hasNext() {
    return source.hasNext();
  }

  @Override
  public ColumnarBatch next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Arrays.stream(columns).forEach(WritableColumnVector::reset);
    int rows = 0;
    do {
      ColumnarBatch batch = source.next();
      for (int i = 0; i < columns.length; i++) {
        append(batch.column(i), batch.numRows(), i);
      }
      rows += batch.numRows();
    } while (rows < targetRows && bytes() < MAX_BYTES && source.hasNext());
    return new ColumnarBatch(columns, rows);
  }

  private void append(ColumnVector from, int rows, int column) {
    WritableColumnVector to = columns[column];
    if (to.dataType().equals(DataTypes.DoubleType) && !from.hasNull()) {
      for (int row = 0; row < rows; row++) {
        to.appendDouble(from.getDouble(row));
      }
    } else {
      ColumnarBatch alone = new ColumnarBatch(new ColumnVector[] {from}, rows);
      WritableColumnVector[] target = {to};
      for (int row = 0; row < rows; row++) {
        converters[column].convert(alone.getRow(row), target);
      }
    }
  }

  private long bytes() {
    return Arrays.stream(columns).mapToLong(GatheredBatches::bytes).sum();
  }

  private static long bytes(WritableColumnVector vector) {
    long bytes = (long) vector.getElementsAppended() * Math.min(8, vector.dataType().defaultSize());
    for (int i = 0; i < childCount(vector.dataType()); i++) {
      bytes += bytes(vector.getChild(i));
    }
    return bytes;
  }

  // The vector's own count fails for a flat type.
  private static int childCount(DataType type) {
    if (type instanceof StructType struct) {
      return struct.size();
    }
    if (type instanceof MapType) {
      return 2;
    }
    return type instanceof ArrayType || type instanceof StringType || type instanceof BinaryType
        ? 1
        : 0;
  }
}
