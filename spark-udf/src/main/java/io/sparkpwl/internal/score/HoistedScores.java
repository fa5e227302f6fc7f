package io.sparkpwl.internal.score;

import io.sparkpwl.internal.expressions.Conjuncts;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ConditionalExpression;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.HigherOrderFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Predicate;
import org.apache.spark.sql.catalyst.expressions.StringRegexExpression;
import org.apache.spark.sql.catalyst.expressions.TryEval;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;

/** Moves the calls that one node evaluates on every row into {@link DensityScores} under it. */
final class HoistedScores {
  private final Set<Expression> keyCalls;
  private final Map<DensityScores, List<Attribute>> outputs = new LinkedHashMap<>();

  /** Set once a call may be guarded, after which only calls that are hoisted already move. */
  private boolean guarded;

  /** The {@code keyCalls} stay where they are. */
  HoistedScores(Set<Expression> keyCalls) {
    this.keyCalls = keyCalls;
  }

  LogicalPlan under(LogicalPlan node) {
    if (node instanceof Filter filter) {
      return under(filter);
    }
    LogicalPlan hoisted =
        node instanceof Project || node instanceof Sort
            ? node.mapExpressions(this::hoist)
            : node instanceof Aggregate ? node.mapExpressions(this::hoistFromAggregates) : node;
    if (outputs.isEmpty()) {
      return node;
    }
    hoisted = hoisted.withNewChildren(Seqs.of(List.of(withScores(node.children().head()))));
    return node instanceof Sort ? asBefore(node, hoisted) : hoisted;
  }

  /** A conjunct goes below the scores if it guarded the first call, or needs no guard itself. */
  private LogicalPlan under(Filter filter) {
    List<Expression> below = new ArrayList<>();
    List<Expression> above = new ArrayList<>();
    for (Expression conjunct : Conjuncts.of(filter.condition())) {
      Expression hoisted = hoist(conjunct);
      guarded = !outputs.isEmpty();
      (!guarded || cannotFail(conjunct) ? below : above).add(hoisted);
    }
    if (outputs.isEmpty()) {
      return filter;
    }
    return asBefore(filter, filtered(above, withScores(filtered(below, filter.child()))));
  }

  private static boolean cannotFail(Expression node) {
    return node instanceof DynamicPruning
        || ((node instanceof Attribute || node instanceof Literal || node instanceof Predicate)
            && !(node instanceof StringRegexExpression)
            && node.children().forall(HoistedScores::cannotFail));
  }

  private static LogicalPlan filtered(List<Expression> conjuncts, LogicalPlan child) {
    return conjuncts.stream()
        .reduce(And::new)
        .<LogicalPlan>map(all -> new Filter(all, child))
        .orElse(child);
  }

  private LogicalPlan withScores(LogicalPlan child) {
    for (Map.Entry<DensityScores, List<Attribute>> call : outputs.entrySet()) {
      child = call.getKey().over(child, call.getValue());
    }
    return child;
  }

  private static LogicalPlan asBefore(LogicalPlan before, LogicalPlan wider) {
    return new Project(Seqs.<NamedExpression>of(Seqs.toList(before.output())), wider);
  }

  private Expression hoist(Expression expression) {
    if (expression instanceof DensityCall call) {
      DensityScores scores = new DensityScores(call.children(), call.scoring());
      if (!call.deterministic()
          || keyCalls.contains(call)
          || (guarded && !outputs.containsKey(scores))) {
        return call;
      }
      return outputs
          .computeIfAbsent(
              scores,
              any ->
                  call.scoring().scores().stream()
                      .map(s -> DensityScores.newOutput("score"))
                      .toList())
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

  private Expression hoistFromAggregates(Expression expression) {
    if (expression instanceof AggregateExpression aggregate) {
      return aggregate.filter().isEmpty() ? hoist(aggregate) : aggregate;
    }
    return expression.mapChildren(this::hoistFromAggregates);
  }
}
