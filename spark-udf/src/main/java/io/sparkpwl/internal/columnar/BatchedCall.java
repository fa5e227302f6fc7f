package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.functions.Family;
import java.util.List;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.vectorized.ColumnVector;

/** One call's kernel and buffers, for one task. */
final class BatchedCall {
  private final Family family;
  private final TableKernel kernel;
  private final List<Operands.Column> operands;
  private final OnHeapColumnVector answers = new OnHeapColumnVector(0, DataTypes.DoubleType);
  private double[] arguments = new double[0];
  private double[] values = new double[0];

  BatchedCall(TableCall call, Backend backend, Operands all) {
    family = call.family();
    kernel = backend.prepare(call.table().get());
    operands = call.operands().stream().map(all::column).toList();
  }

  /** The answers for the batch that the operands hold, good until the next call. */
  ColumnVector evaluate(int rows, BatchMetrics metrics) {
    if (values.length < rows) {
      arguments = new double[rows];
      values = new double[rows];
      answers.reserve(rows);
    }
    double[] x = operands.get(0).values();
    if (operands.size() > 1) {
      evaluateScaled(x, operands.get(1).values(), operands.get(2).values(), rows);
    } else {
      for (int i = 0; i < rows; i++) {
        arguments[i] = family.argument(x[i]);
      }
      kernel.evaluate(arguments, values, rows);
    }
    if (kernel.hardwareFiltered()) {
      metrics.addHardwareFiltered(rows);
    }
    answers.putDoubles(0, rows, values, 0);
    return answers;
  }

  private void evaluateScaled(double[] x, double[] location, double[] scale, int rows) {
    for (int i = 0; i < rows; i++) {
      arguments[i] = family.argument(x[i], location[i], scale[i]);
    }
    kernel.evaluate(arguments, values, rows);
    for (int i = 0; i < rows; i++) {
      values[i] = family.result(values[i], location[i], scale[i]);
    }
  }
}
