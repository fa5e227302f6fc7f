package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.PassingPlan;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.AttributeSet$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.immutable.Map;
import scala.collection.immutable.Seq;

/**
 * {@code PwlBatch} in a plan: passes its child's batches on, with one more column for each call.
 * That column holds the call's value; unless the batch {@linkplain BatchedCall#finishes finishes}
 * the call, it holds NaN where the table has none.
 */
public final class PwlBatchExec extends PassingPlan {
  private static final long serialVersionUID = 1;

  private final Seq<Expression> calls;
  private final Seq<Attribute> answers;
  private final BackendChoice backend;
  private final SparkPlan child;
  private @Nullable BatchMetrics metrics;

  /** Public, with the product's elements in order, because Catalyst copies by reflection. */
  public PwlBatchExec(
      scala.collection.Seq<Expression> calls,
      scala.collection.Seq<Attribute> answers,
      BackendChoice backend,
      SparkPlan child) {
    this.calls = Seqs.of(Seqs.toList(calls));
    this.answers = Seqs.of(Seqs.toList(answers));
    this.backend = backend;
    this.child = child;
  }

  @Override
  public RDD<ColumnarBatch> doExecuteColumnar() {
    BatchTask task =
        new BatchTask(Seqs.toList(calls), Seqs.toList(child.output()), backend, batchMetrics());
    return child.executeColumnar().toJavaRDD().mapPartitions(task).rdd();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    throw new IllegalStateException("PwlBatch is columnar, and Spark puts a transition above it.");
  }

  @Override
  public boolean supportsColumnar() {
    return true;
  }

  /** Exact classes let the code above this operator read columns without virtual calls. */
  @Override
  @SuppressWarnings({"rawtypes", "unchecked"}) // The Seq inside differs between Scala versions.
  public Option vectorTypes() {
    List<String> types = new ArrayList<>();
    // A GPU's batches are gathered into vectors of another class.
    if (backend == BackendChoice.CPU && child.vectorTypes().isDefined()) {
      types.addAll(Seqs.toList(child.vectorTypes().get()));
    } else {
      child.output().foreach(column -> types.add(ColumnVector.class.getName()));
    }
    answers.foreach(column -> types.add(OnHeapColumnVector.class.getName()));
    return Option.apply(Seqs.of(types));
  }

  @Override
  public Map<String, SQLMetric> metrics() {
    return Seqs.mapOf(batchMetrics().byKey());
  }

  private synchronized BatchMetrics batchMetrics() {
    if (metrics == null) {
      metrics = BatchMetrics.create(sparkContext());
    }
    return metrics;
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.of(
        Stream.concat(Seqs.toList(child.output()).stream(), Seqs.toList(answers).stream())
            .toList());
  }

  @Override
  public AttributeSet producedAttributes() {
    return AttributeSet$.MODULE$.apply(Seqs.<Expression>of(Seqs.toList(answers)));
  }

  @Override
  protected SparkPlan withChild(SparkPlan newChild) {
    return new PwlBatchExec(calls, answers, backend, newChild);
  }

  @Override
  protected List<Object> elements() {
    return List.of(calls, answers, backend, child);
  }
}
