package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.runtime.BatchPlanner;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.InputFileBlockLength;
import org.apache.spark.sql.catalyst.expressions.InputFileBlockStart;
import org.apache.spark.sql.catalyst.expressions.InputFileName;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Complete$;
import org.apache.spark.sql.catalyst.expressions.aggregate.Partial$;
import org.apache.spark.sql.catalyst.plans.QueryPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;

/**
 * Puts a {@link PwlBatchExec} under each projection, filter and aggregate whose calls can be
 * batched. Spark then adds the transitions between rows and columns that are needed.
 */
public final class BatchRule extends ColumnarRule implements BatchPlanner {
  private final Settings settings;

  public BatchRule(SparkSession session) {
    this.settings = new Settings(session);
  }

  @Override
  public Rule<SparkPlan> preColumnarTransitions() {
    return new Rule<>() {
      @Override
      public SparkPlan apply(SparkPlan plan) {
        // Settings are read last, so a mistake in them fails only queries that they concern.
        return uses(plan, List.of(TableCall.class))
                && wantsBatches(settings)
                && !asksForItsFile(plan)
            ? batched(plan)
            : plan;
      }
    };
  }

  /** On a CPU, generated code fuses with the scan and stores nothing, so batches seldom beat it. */
  static boolean wantsBatches(Settings settings) {
    return settings.cpuPath() == Settings.CpuPath.SIMD || settings.gpuExpected();
  }

  /** Such a query reads the scan's current file, and a batch reads ahead of it. */
  private static boolean asksForItsFile(SparkPlan plan) {
    return uses(
        plan, List.of(InputFileName.class, InputFileBlockStart.class, InputFileBlockLength.class));
  }

  static <P extends QueryPlan<P>> boolean uses(P plan, List<Class<?>> kinds) {
    return plan.exists(
        node ->
            node.expressions()
                .exists(root -> root.exists(e -> kinds.stream().anyMatch(k -> k.isInstance(e)))));
  }

  private SparkPlan batched(SparkPlan plan) {
    SparkPlan node = plan.mapChildren(this::batched);
    boolean aggregates = node instanceof BaseAggregateExec aggregate && readsInputRows(aggregate);
    if (!(aggregates || node instanceof ProjectExec || node instanceof FilterExec)) {
      return node;
    }
    SparkPlan child = node.children().head();
    if (!child.supportsColumnar() && !BatchableTypes.canBeBatched(child.schema())) {
      return node;
    }
    HoistedCalls hoisted = new HoistedCalls();
    SparkPlan rewritten =
        node.mapExpressions(e -> aggregates && !takesEveryRow(e) ? e : hoisted.replaceIn(e));
    if (hoisted.calls().isEmpty()) {
      return node;
    }
    SparkPlan batch =
        new PwlBatchExec(
            Seqs.of(hoisted.calls()), Seqs.of(hoisted.answers()), settings.backend(), child);
    SparkPlan result = rewritten.withNewChildren(Seqs.of(List.of(batch)));
    // A filter passes on all its input, the answers too.
    return node instanceof FilterExec
        ? new ProjectExec(Seqs.<NamedExpression>of(Seqs.toList(node.output())), result)
        : result;
  }

  /** A merging aggregate finds its buffers by position, which more columns would shift. */
  private static boolean readsInputRows(BaseAggregateExec aggregate) {
    return aggregate
        .aggregateExpressions()
        .forall(e -> e.mode() instanceof Partial$ || e.mode() instanceof Complete$);
  }

  private static boolean takesEveryRow(Expression expression) {
    return expression instanceof AggregateExpression aggregate && aggregate.filter().isEmpty();
  }
}
