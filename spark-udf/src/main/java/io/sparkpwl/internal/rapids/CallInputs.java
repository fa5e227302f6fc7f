package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.expressions.ApproxCall;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedLambdaVariable;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.NumericType;

/** Cuts a call into the columns that RAPIDS computes, and a {@link BoundCall} of them. */
final class CallInputs {
  /** With a guard, that is as many arguments as a {@link RowFunction} takes. */
  private static final int MOST_INPUTS = 5;

  record Cut(List<Expression> inputs, BoundCall bound) {}

  private final List<Expression> inputs = new ArrayList<>();

  /** The parts of x that are computed for every row anyway, in canonical form. */
  private final Set<Expression> partsOfX = new HashSet<>();

  private final Set<ExprId> ownVariables = new HashSet<>();
  private boolean possible = true;

  private CallInputs() {}

  /** Empty for a formula that needs more than a few columns of numbers. */
  static Optional<Cut> cut(Expression call) {
    CallInputs cutter = new CallInputs();
    List<Expression> children = Seqs.toList(call.children());
    List<Expression> bound = new ArrayList<>(List.of(cutter.input(children.get(0))));
    if (call instanceof ApproxCall approx) {
      cutter.addParts(approx.first());
      bound.add(cutter.bind(approx.formula()));
    } else {
      // RAPIDS would expand a literal into a whole column, so constants stay inside.
      children.stream().skip(1).forEach(c -> bound.add(isNumber(c) ? c : cutter.input(c)));
    }
    if (!cutter.possible || cutter.inputs.size() > MOST_INPUTS) {
      return Optional.empty();
    }
    return Optional.of(
        new Cut(cutter.inputs, BoundCall.of(call.withNewChildren(Seqs.of(bound)), cutter.inputs)));
  }

  private void addParts(Expression node) {
    partsOfX.add(node.canonicalized());
    if (node instanceof Unevaluable || node instanceof LambdaFunction) {
      return;
    }
    List<Expression> children = Seqs.toList(node.children());
    for (int i = 0; i < children.size(); i++) {
      if (ShortCircuits.alwaysEvaluates(node, i)) {
        addParts(children.get(i));
      }
    }
  }

  /**
   * The formula is written in x, or in a part of it: its variable may be a BIGINT that no double
   * holds, and the optimizer may have rewritten the two apart.
   */
  private Expression bind(Expression node) {
    if (node.foldable()
        || (node instanceof NamedLambdaVariable own && ownVariables.contains(own.exprId()))) {
      return node;
    }
    boolean isColumn =
        node.dataType() instanceof NumericType || node.dataType() instanceof BooleanType;
    boolean needsThePlan =
        node instanceof Unevaluable
            || node instanceof PlanExpression
            || node instanceof NamedLambdaVariable;
    if (isColumn && (needsThePlan || partsOfX.contains(node.canonicalized()))) {
      return input(node);
    }
    if (needsThePlan) {
      possible = false;
      return node;
    }
    if (node instanceof LambdaFunction lambda) {
      Seqs.toList(lambda.arguments()).forEach(argument -> ownVariables.add(argument.exprId()));
    }
    return node.mapChildren(this::bind);
  }

  private Expression input(Expression column) {
    int index = 0;
    while (index < inputs.size() && !inputs.get(index).semanticEquals(column)) {
      index++;
    }
    if (index == inputs.size()) {
      inputs.add(column);
    }
    return new BoundReference(index, column.dataType(), true);
  }

  private static boolean isNumber(Expression operand) {
    return operand instanceof Literal literal && literal.value() != null;
  }
}
