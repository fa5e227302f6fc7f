package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** The batch operator's work on one partition. */
record BatchTask(
    List<Expression> calls, List<Attribute> input, BackendChoice choice, BatchMetrics metrics)
    implements FlatMapFunction<Iterator<ColumnarBatch>, ColumnarBatch> {

  @Override
  public Iterator<ColumnarBatch> call(Iterator<ColumnarBatch> source) {
    Backend backend = TaskBackends.open(choice);
    if (TaskBackends.fellBack(choice, backend)) {
      metrics.addFallback();
    }
    List<TableCall> tableCalls = calls.stream().map(TableCall.class::cast).toList();
    Operands operands = new Operands(tableCalls, input);
    List<BatchedCall> batched =
        tableCalls.stream().map(call -> new BatchedCall(call, backend, operands)).toList();
    Iterator<ColumnarBatch> batches = GatheredBatches.of(source, input, backend.gatherRows());
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return batches.hasNext();
      }

      @Override
      public ColumnarBatch next() {
        // A source that feeds batches may never check, and a cancelled task must free its GPU.
        TaskContext.get().killTaskIfInterrupted();
        ColumnarBatch batch = batches.next();
        long start = System.nanoTime();
        int rows = batch.numRows();
        ColumnVector[] columns = new ColumnVector[input.size() + batched.size()];
        for (int i = 0; i < input.size(); i++) {
          columns[i] = batch.column(i);
        }
        operands.load(batch);
        for (int i = 0; i < batched.size(); i++) {
          columns[input.size() + i] = batched.get(i).evaluate(rows, metrics);
        }
        metrics.addBatch(backend, rows, System.nanoTime() - start);
        return new ColumnarBatch(columns, rows);
      }
    };
  }
}
