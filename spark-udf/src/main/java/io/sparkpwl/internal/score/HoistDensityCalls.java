package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ConditionalExpression;
import org.apache.spark.sql.catalyst.expressions.ExprId;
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
import org.apache.spark.sql.catalyst.plans.logical.HasPartitionExpressions;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.rules.Rule;

/**
 * Moves each {@link DensityCall} that a node evaluates on every row into a {@link DensityScores}
 * under that node, where it is scored in batches. It also drops scores that nothing reads.
 *
 * <p>A score's last digits depend on its batch, so a call that gives a key is left where it is.
 */
final class HoistDensityCalls extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // Spark cannot always turn a correlated subquery into a join if it has a generator.
    if (plan instanceof Subquery subquery && subquery.correlated()) {
      return plan;
    }
    LogicalPlan rewritten = rewrite(plan, Set.of());
    return rewritten.fastEquals(plan)
        ? plan
        : ColumnPruning.apply(PushPredicateThroughNonJoin.apply(rewritten));
  }

  private static LogicalPlan rewrite(LogicalPlan original, Set<ExprId> keysAbove) {
    Set<ExprId> keys = keysBelow(original, keysAbove);
    LogicalPlan node = original.mapChildren(child -> rewrite(child, keys));
    if (node instanceof Project project
        && project.child() instanceof Generate scores
        && scores.generator() instanceof DensityScores
        && project.references().subsetOf(scores.child().outputSet())) {
      return withChild(project, scores.child());
    }
    Calls calls = new Calls();
    LogicalPlan hoisted = node;
    if (node instanceof Project || node instanceof Sort) {
      hoisted = node.mapExpressions(e -> isKey(e, keys) ? e : calls.hoist(e));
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

  /** The columns from which a group, a match or a partition is made, at this node or above. */
  private static Set<ExprId> keysBelow(LogicalPlan node, Set<ExprId> above) {
    List<Expression> keys = new ArrayList<>();
    if (node instanceof Aggregate aggregate) {
      keys.addAll(Seqs.toList(aggregate.groupingExpressions()));
    } else if (node instanceof Window window) {
      keys.addAll(Seqs.toList(window.partitionSpec()));
    } else if (node instanceof Join || node instanceof HasPartitionExpressions) {
      keys.addAll(Seqs.toList(node.expressions()));
    } else if (node instanceof Project) {
      Seqs.toList(node.expressions()).stream().filter(e -> isKey(e, above)).forEach(keys::add);
    } else if (node instanceof Union && node.output().exists(e -> isKey(e, above))) {
      node.children().foreach(child -> keys.addAll(Seqs.toList(child.output())));
    }
    Set<ExprId> all = keys.isEmpty() ? above : new HashSet<>(above);
    keys.forEach(key -> key.references().toSeq().foreach(column -> all.add(column.exprId())));
    return all;
  }

  private static boolean isKey(Expression expression, Set<ExprId> keys) {
    return expression instanceof NamedExpression column && keys.contains(column.exprId());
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
