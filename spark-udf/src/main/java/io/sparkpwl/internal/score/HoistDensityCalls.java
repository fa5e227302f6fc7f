package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ConditionalExpression;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.HigherOrderFunction;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.TryEval;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.optimizer.ColumnPruning;
import org.apache.spark.sql.catalyst.optimizer.PushPredicateThroughNonJoin;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;

/**
 * Moves each {@link DensityCall} that a node evaluates on every row into a {@link DensityScores}
 * under that node, where it is scored in batches. It also drops scores that nothing reads.
 */
final class HoistDensityCalls extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // Spark cannot always turn a correlated subquery into a join if it has a generator.
    if (plan instanceof Subquery subquery && subquery.correlated()) {
      return plan;
    }
    LogicalPlan rewritten = rewrite(plan);
    return rewritten.fastEquals(plan)
        ? plan
        : ColumnPruning.apply(PushPredicateThroughNonJoin.apply(rewritten));
  }

  private LogicalPlan rewrite(LogicalPlan original) {
    LogicalPlan node = original.mapChildren(this::rewrite);
    if (node instanceof Project project
        && project.child() instanceof Generate scores
        && scores.generator() instanceof DensityScores
        && project.references().subsetOf(scores.child().outputSet())) {
      return withChild(project, scores.child());
    }
    Calls calls = new Calls();
    LogicalPlan hoisted = node;
    if (node instanceof Project || node instanceof Sort) {
      hoisted = node.mapExpressions(calls::hoist);
    } else if (node instanceof Filter) {
      hoisted = node.mapExpressions(calls::hoistFromConjuncts);
    } else if (node instanceof Aggregate) {
      hoisted = node.mapExpressions(calls::hoistFromAggregates);
    }
    if (calls.outputs.isEmpty()) {
      return node;
    }
    LogicalPlan child = node.children().head();
    for (Map.Entry<DensityScores, List<Attribute>> call : calls.outputs.entrySet()) {
      child = call.getKey().over(child, call.getValue());
    }
    hoisted = withChild(hoisted, child);
    return node instanceof Filter || node instanceof Sort
        ? new Project(Seqs.<NamedExpression>of(Seqs.toList(node.output())), hoisted)
        : hoisted;
  }

  private static LogicalPlan withChild(LogicalPlan node, LogicalPlan child) {
    return node.withNewChildren(Seqs.of(List.of(child)));
  }

  /** The calls of one node. */
  private static final class Calls {
    final Map<DensityScores, List<Attribute>> outputs = new LinkedHashMap<>();

    Expression hoist(Expression expression) {
      if (expression instanceof DensityCall call && call.deterministic()) {
        Scoring scoring = call.scoring();
        return outputs
            .computeIfAbsent(
                new DensityScores(call.children(), scoring),
                any ->
                    scoring.scores().stream().map(s -> DensityScores.newOutput("score")).toList())
            .get(call.spec.score());
      }
      if (expression instanceof HigherOrderFunction || expression instanceof TryEval) {
        return expression;
      }
      if (expression instanceof ConditionalExpression
          || expression instanceof And
          || expression instanceof Or) {
        List<Expression> children = new ArrayList<>(Seqs.toList(expression.children()));
        children.set(0, hoist(children.get(0)));
        return expression.withNewChildren(Seqs.of(children));
      }
      return expression.mapChildren(this::hoist);
    }

    /** The conjuncts with no call are then pushed below the scores, and so still guard them. */
    Expression hoistFromConjuncts(Expression condition) {
      return condition instanceof And
          ? condition.mapChildren(this::hoistFromConjuncts)
          : hoist(condition);
    }

    Expression hoistFromAggregates(Expression expression) {
      if (expression instanceof AggregateExpression aggregate) {
        return aggregate.filter().isEmpty() ? hoist(aggregate) : aggregate;
      }
      return expression.mapChildren(this::hoistFromAggregates);
    }
  }
}
