package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection$;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** The distinct operands of a task's calls, as arrays of doubles in which NaN stands for NULL. */
final class Operands {
  /** One operand's values in the current batch. */
  static final class Column {
    private final Expression expression;
    private double[] values = new double[0];
    private @Nullable ColumnVector source;

    private Column(Expression expression) {
      this.expression = expression;
    }

    double[] values() {
      return values;
    }

    boolean isConstant() {
      return expression instanceof Literal;
    }

    /** For a stored column or a constant. */
    boolean isNullAt(int row) {
      return source != null ? source.isNullAt(row) : expression.nullable();
    }

    private void load(ColumnVector vector, int rows) {
      source = vector;
      copy(vector, values, rows);
    }

    private void reserve(int rows) {
      if (values.length < rows) {
        values = new double[rows];
        if (expression instanceof Literal constant) {
          Arrays.fill(values, constant.value() instanceof Double value ? value : Double.NaN);
        }
      }
    }
  }

  private final Map<Expression, Column> columns = new HashMap<>();
  private final Map<Integer, Column> stored = new HashMap<>();
  private final List<Column> computed = new ArrayList<>();
  private final @Nullable UnsafeProjection projection;

  Operands(List<TableCall> calls, List<Attribute> input) {
    for (TableCall call : calls) {
      for (Expression operand : call.operands()) {
        if (!columns.containsKey(operand.canonicalized())) {
          add(operand, input);
        }
      }
    }
    if (computed.isEmpty()) {
      projection = null;
    } else {
      List<Expression> expressions = computed.stream().map(column -> column.expression).toList();
      projection = UnsafeProjection$.MODULE$.create(Seqs.of(expressions), Seqs.of(input));
      projection.initialize(TaskContext.getPartitionId());
    }
  }

  private void add(Expression operand, List<Attribute> input) {
    Column column = new Column(operand);
    columns.put(operand.canonicalized(), column);
    if (operand instanceof Attribute attribute) {
      stored.put(
          input.stream().map(Attribute::exprId).toList().indexOf(attribute.exprId()), column);
    } else if (!(operand instanceof Literal)) {
      computed.add(column);
    }
  }

  Column column(Expression operand) {
    return Objects.requireNonNull(columns.get(operand.canonicalized()));
  }

  void load(ColumnarBatch batch) {
    int rows = batch.numRows();
    columns.values().forEach(column -> column.reserve(rows));
    stored.forEach((ordinal, column) -> column.load(batch.column(ordinal), rows));
    if (projection != null) {
      for (int row = 0; row < rows; row++) {
        InternalRow values = project(projection, batch.getRow(row));
        for (int i = 0; i < computed.size(); i++) {
          computed.get(i).values[row] =
              values == null || values.isNullAt(i) ? Double.NaN : values.getDouble(i);
        }
      }
    }
  }

  /** Null if the row fails. It then fails again in the call's own code, if that ever reaches it. */
  private static @Nullable InternalRow project(UnsafeProjection projection, InternalRow row) {
    try {
      return projection.apply(row);
    } catch (Exception leftToTheCall) {
      return null;
    }
  }

  // getDouble serves every kind of vector: on or off the heap, dictionary-encoded, or constant.
  private static void copy(ColumnVector vector, double[] values, int rows) {
    if (vector.hasNull()) {
      for (int row = 0; row < rows; row++) {
        values[row] = vector.isNullAt(row) ? Double.NaN : vector.getDouble(row);
      }
    } else {
      for (int row = 0; row < rows; row++) {
        values[row] = vector.getDouble(row);
      }
    }
  }
}
