package io.sparkpwl.internal.score;

import io.sparkpwl.internal.expressions.Keys;
import io.sparkpwl.internal.shim.Seqs;
import java.util.HashSet;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.CollapseProject;
import org.apache.spark.sql.catalyst.optimizer.ColumnPruning;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.SchemaPruning;

/**
 * The last step in optimizing a plan with scores. It batches the {@link DensityCall}s that it can,
 * and prunes what Spark's rules leave: scores that nothing reads, and nested fields.
 *
 * <p>A score's last digits depend on its batch. So a call that a {@linkplain Keys key} is made from
 * is not batched, and Spark is told of other such scores, so that no retry deals rows out anew.
 */
final class ScoreRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // What a subquery's result is compared with cannot be seen from here.
    if (plan instanceof Subquery) {
      return plan;
    }
    if (!plan.exists(
        node -> node.expressions().exists(e -> e.exists(ScoreExpression.class::isInstance)))) {
      return plan;
    }
    LogicalPlan rewritten = rewrite(plan, new HashSet<>(), false);
    return rewritten.fastEquals(plan)
        ? plan
        : SchemaPruning.apply(CollapseProject.apply(ColumnPruning.apply(rewritten)));
  }

  /** {@code keys} are the columns that a key above is made from, and get those of this node. */
  private static LogicalPlan rewrite(LogicalPlan original, Set<ExprId> keys, boolean underLimit) {
    Set<Expression> keyCalls = new HashSet<>();
    for (Expression key : Keys.of(original, column -> keys.contains(column.exprId()), underLimit)) {
      key.references().toSeq().foreach(column -> keys.add(column.exprId()));
      addScores(key, keyCalls);
    }
    boolean limits = original instanceof LocalLimit || (underLimit && original instanceof Project);
    LogicalPlan node = original.mapChildren(child -> rewrite(child, keys, limits));
    if (node instanceof Generate generate && generate.generator() instanceof DensityScores scores) {
      DensityScores keyed = new DensityScores(scores.children(), scores.scoring().asKey());
      return keyCalls.isEmpty() ? node : node.mapExpressions(e -> e.equals(scores) ? keyed : e);
    }
    return new HoistedScores(keyCalls).under(ScorePruning.under(node));
  }

  private static void addScores(Expression expression, Set<Expression> scores) {
    if (expression instanceof ScoreExpression) {
      scores.add(expression);
    }
    Seqs.toList(expression.children()).forEach(child -> addScores(child, scores));
  }
}
