package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.accelerator.AcceleratorRule;
import io.sparkpwl.internal.accelerator.FailureCheck;
import io.sparkpwl.internal.expressions.PwlExpression;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Under Apache DataFusion Comet, puts each call {@linkplain InJvm in a UDF}, which keeps its
 * operator native. A call that is left bare takes its operator back to Spark, with the same result.
 */
public final class CometRule extends AcceleratorRule {
  public CometRule(SparkSession session) {
    super(session);
  }

  @Override
  protected boolean isActive() {
    // Comet's plugin adds this extension, unless it cannot run.
    return lists("spark.sql.extensions", "org.apache.comet.CometSparkSessionExtensions")
        && isOn("spark.comet.enabled")
        && isOn("spark.comet.exec.enabled")
        && isOn("spark.comet.exec.scalaUDF.codegen.enabled");
  }

  @Override
  protected Expression lower(Expression root, LogicalPlan operator) {
    // The settings are read last, so a mistake in them fails only queries that they concern.
    if (!root.exists(PwlExpression.class::isInstance) || new Settings(session).gpuExpected()) {
      return root;
    }
    Expression lowered = NativeFormulas.in(root);
    if (operator instanceof Filter) {
      return inFilter(conjuncts(lowered));
    }
    return operator instanceof Join ? inJoin(conjuncts(lowered)) : wrapped(inAggregates(lowered));
  }

  /** Comet may compute an aggregate's argument for the rows that its FILTER leaves out. */
  private static Expression inAggregates(Expression node) {
    if (!(node instanceof AggregateExpression aggregate)) {
      return node.mapChildren(CometRule::inAggregates);
    }
    boolean guards =
        aggregate.filter().isDefined()
            && aggregate.aggregateFunction().children().exists(FailureCheck::mayFail);
    return guards ? node : node.mapChildren(CometRule::wrapped);
  }

  /**
   * The UDF takes in more than a call where that saves a trip to the JVM, and where something can
   * throw: Spark's code skips the rows that a guard rules out, and Comet's may not.
   */
  private static Expression wrapped(Expression node) {
    int calls = calls(node);
    if (calls == 0) {
      return node;
    }
    boolean mayFail = FailureCheck.mayFail(node);
    if ((node instanceof PwlExpression || calls > 1 || mayFail) && InJvm.takes(node)) {
      return InJvm.around(node);
    }
    boolean guards = node instanceof And || node instanceof Or;
    return guards && mayFail ? node : node.mapChildren(CometRule::wrapped);
  }

  /** Conjuncts stay apart, for Spark to push down. A call that can throw takes its guards along. */
  private static Expression inFilter(List<Expression> conjuncts) {
    List<Expression> apart = new ArrayList<>();
    int guarded = 0;
    for (int i = 0; i < conjuncts.size(); i++) {
      Expression conjunct = conjuncts.get(i);
      if (calls(conjunct) > 0 && FailureCheck.mayFail(conjunct)) {
        guarded = i + 1;
      } else {
        apart.add(wrapped(conjunct));
      }
    }
    if (guarded == 0) {
      return allOf(apart);
    }
    Expression together = allOf(conjuncts.subList(0, guarded));
    if (!together.deterministic() || !InJvm.takes(together)) {
      return allOf(conjuncts);
    }
    apart.add(InJvm.around(together));
    return allOf(apart);
  }

  /** An equality stays one, or the join would lose its keys. */
  private static Expression inJoin(List<Expression> conjuncts) {
    return allOf(
        conjuncts.stream()
            .map(
                c ->
                    FailureCheck.mayFail(c)
                        ? c
                        : c instanceof EqualTo || c instanceof EqualNullSafe
                            ? c.mapChildren(CometRule::wrapped)
                            : wrapped(c))
            .toList());
  }

  /** Our outermost calls that are still bare. Comet compiles lambdas by itself. */
  private static int calls(Expression node) {
    if (InJvm.is(node)
        || node instanceof LambdaFunction
        || node instanceof PlanExpression
        || node instanceof AggregateExpression) {
      return 0;
    }
    return node instanceof PwlExpression
        ? 1
        : Seqs.toList(node.children()).stream().mapToInt(CometRule::calls).sum();
  }

  private static List<Expression> conjuncts(Expression condition) {
    if (!(condition instanceof And both)) {
      return List.of(condition);
    }
    List<Expression> all = new ArrayList<>(conjuncts(both.left()));
    all.addAll(conjuncts(both.right()));
    return all;
  }

  private static Expression allOf(List<Expression> conjuncts) {
    return conjuncts.stream().reduce(And::new).orElseThrow();
  }
}
