package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.accelerator.FailureCheck;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.ScalarSubquery;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.types.DataTypes;

/**
 * The rows on which Spark would evaluate an expression, among those on which RAPIDS does. A call
 * that can fail gets them as one more argument, its guard, and is NULL in the others.
 *
 * @param conditions all are true in those rows; each may itself rely on the ones before it
 * @param known false if no conditions tell the rows
 */
record Demand(List<Expression> conditions, boolean known) {
  static final Demand ALL = new Demand(List.of(), true);
  static final Demand UNKNOWN = new Demand(List.of(), false);

  /** A guard repeats earlier calls with their own guards, so its size can double at each. */
  private static final int MOST_NODES = 500;

  Demand and(Expression condition) {
    if (condition.foldable()) {
      // RAPIDS refuses an expression that could have been folded.
      return isTrue(condition) ? this : UNKNOWN;
    }
    if (!known || conditions.stream().anyMatch(condition::semanticEquals)) {
      return this;
    }
    List<Expression> all = new ArrayList<>(conditions);
    all.add(condition);
    boolean repeatable =
        condition.deterministic()
            && !condition.exists(
                e -> e instanceof SubqueryExpression && !(e instanceof ScalarSubquery));
    return repeatable && nodes(all) <= MOST_NODES ? new Demand(all, true) : UNKNOWN;
  }

  private static boolean isTrue(Expression constant) {
    try {
      return Boolean.TRUE.equals(constant.eval(InternalRow.empty()));
    } catch (Exception failure) {
      // Spark raises it, if a row comes this way.
      return false;
    }
  }

  /** For a call that is NULL anyway where this operand is, unless a later condition needs that. */
  Demand orNull(Expression operand) {
    Expression needless = new IsNotNull(operand);
    boolean reliedOn =
        conditions.stream()
            .dropWhile(condition -> !condition.semanticEquals(needless))
            .skip(1)
            .anyMatch(FailureCheck::mayFail);
    return reliedOn
        ? this
        : new Demand(conditions.stream().filter(c -> !c.semanticEquals(needless)).toList(), known);
  }

  /**
   * A column that is NULL in the other rows; empty if there are none. It is made of IFs, since
   * RAPIDS would compute a repeated right side of an AND for all rows.
   */
  Optional<Expression> guard() {
    Expression guard = new Literal(true, DataTypes.BooleanType);
    for (int i = conditions.size() - 1; i >= 0; i--) {
      guard = new If(conditions.get(i), guard, new Literal(null, DataTypes.BooleanType));
    }
    return conditions.isEmpty() ? Optional.empty() : Optional.of(guard);
  }

  private static int nodes(List<Expression> trees) {
    return trees.stream().mapToInt(tree -> 1 + nodes(Seqs.toList(tree.children()))).sum();
  }
}
