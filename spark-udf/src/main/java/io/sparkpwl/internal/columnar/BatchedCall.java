package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.expressions.BuiltInCall;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.jspecify.annotations.Nullable;

/** One call's kernel and buffers, for one task. */
final class BatchedCall {
  private final Scaling scaling;
  private final Support indexedBy;
  private final TableKernel kernel;
  private final List<Operands.Column> operands;

  /** The formula that fills the table's gaps, if the batch finishes the call. */
  private final @Nullable Formula finisher;

  private final OnHeapColumnVector answers = new OnHeapColumnVector(0, DataTypes.DoubleType);
  private double[] arguments = new double[0];
  private double[] values = new double[0];

  BatchedCall(TableCall call, Backend backend, Operands all) {
    scaling = call.scaling();
    indexedBy = call.indexedBy();
    kernel = backend.prepare(call.table().get());
    operands = call.operands().stream().map(all::column).toList();
    finisher = finishes(call) ? ((BuiltInCall) call).formula() : null;
  }

  /**
   * Whether the answers are the call's results, NULLs and tails too. That takes a call that cannot
   * fail, since a batch also holds rows that the query never asks for.
   */
  static boolean finishes(TableCall call) {
    return call instanceof BuiltInCall
        && call.operands().stream().allMatch(e -> e instanceof Attribute || e instanceof Literal);
  }

  /** The answers for the batch that the operands hold, good until the next call. */
  ColumnVector evaluate(int rows, BatchMetrics metrics) {
    if (values.length < rows) {
      arguments = new double[rows];
      values = new double[rows];
    }
    answers.reset();
    answers.reserve(rows);
    if (operands.size() == 1) {
      evaluateStandard(rows);
    } else if (rows > 0 && operands.get(1).isConstant() && operands.get(2).isConstant()) {
      evaluateScaled(operands.get(1).values()[0], operands.get(2).values()[0], rows);
    } else {
      evaluateScaled(operands.get(1).values(), operands.get(2).values(), rows);
    }
    if (kernel.hardwareFiltered()) {
      metrics.addHardwareFiltered(rows);
    }
    if (finisher != null) {
      for (int row = nextGap(0, rows); row < rows; row = nextGap(row + 1, rows)) {
        finish(finisher, row);
      }
    }
    answers.putDoubles(0, rows, values, 0);
    return answers;
  }

  private void evaluateStandard(int rows) {
    lookUp(operands.get(0).values(), rows);
  }

  private void lookUp(double[] standard, int rows) {
    for (int i = 0; indexedBy != Support.POSITIVE && i < rows; i++) {
      arguments[i] = indexedBy.toIndex(standard[i]);
    }
    kernel.evaluate(indexedBy == Support.POSITIVE ? standard : arguments, values, rows);
  }

  /** With constants the JIT divides once for a batch, and vectorizes the rest. */
  private void evaluateScaled(double location, double scale, int rows) {
    double[] x = operands.get(0).values();
    for (int i = 0; i < rows; i++) {
      arguments[i] = scaling.argument(x[i], location, scale);
    }
    lookUp(arguments, rows);
    for (int i = 0; i < rows; i++) {
      values[i] = scaling.result(values[i], location, scale);
    }
  }

  private void evaluateScaled(double[] location, double[] scale, int rows) {
    double[] x = operands.get(0).values();
    for (int i = 0; i < rows; i++) {
      arguments[i] = scaling.argument(x[i], location[i], scale[i]);
    }
    lookUp(arguments, rows);
    for (int i = 0; i < rows; i++) {
      values[i] = scaling.result(values[i], location[i], scale[i]);
    }
  }

  /** A loop of its own, since the JIT unrolls none that holds a call. */
  private int nextGap(int from, int rows) {
    int row = from;
    while (row < rows && !Double.isNaN(values[row])) {
      row++;
    }
    return row;
  }

  private void finish(Formula function, int row) {
    for (int i = 0; i < operands.size(); i++) {
      if (operands.get(i).isNullAt(row)) {
        answers.putNull(row);
        return;
      }
    }
    double x = operands.get(0).values()[row];
    values[row] =
        operands.size() == 1
            ? function.exact(x, 0, 1)
            : function.exact(x, operands.get(1).values()[row], operands.get(2).values()[row]);
  }
}
