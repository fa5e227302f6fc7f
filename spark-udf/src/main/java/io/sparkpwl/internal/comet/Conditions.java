package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.accelerator.FailureCheck;
import io.sparkpwl.internal.expressions.Conjuncts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.types.DataTypes;

/** Conditions, whose parts Spark must still see: to push them down, and to find a join's keys. */
final class Conditions {
  private static final Expression TRUE = new Literal(true, DataTypes.BooleanType);
  private static final Expression FALSE = new Literal(false, DataTypes.BooleanType);

  private Conditions() {}

  /** Conjuncts stay apart, for Spark to push down. A call that can throw takes its guards along. */
  static Expression ofFilter(Expression condition) {
    List<Expression> conjuncts = Conjuncts.of(condition);
    List<Expression> apart = new ArrayList<>();
    int guarded = 0;
    for (int i = 0; i < conjuncts.size(); i++) {
      Expression conjunct = conjuncts.get(i);
      if (conjunct instanceof Or && Calls.hasAny(conjunct)) {
        impliedBy(conjunct).ifPresent(apart::add);
      }
      if (Calls.needsGuards(conjunct)) {
        guarded = i + 1;
      } else {
        apart.add(Calls.wrapped(conjunct));
      }
    }
    if (guarded > 0) {
      Expression together = inTurn(conjuncts.subList(0, guarded));
      if (!together.deterministic() || !InJvm.takes(together)) {
        return condition;
      }
      apart.add(InJvm.around(together));
    }
    return Conjuncts.joined(apart);
  }

  /** An equality stays one, or the join would lose its keys. */
  static Expression ofJoin(Expression condition) {
    return Conjuncts.joined(Conjuncts.of(condition).stream().map(Conditions::inJoin).toList());
  }

  private static Expression inJoin(Expression conjunct) {
    if (FailureCheck.mayFail(conjunct)) {
      return conjunct;
    }
    return conjunct instanceof EqualTo || conjunct instanceof EqualNullSafe
        ? conjunct.mapChildren(Calls::wrapped)
        : Calls.wrapped(conjunct);
  }

  /**
   * As a filter evaluates them. An AND would go on after a NULL, and Comet computes a repeated call
   * ahead of all guards unless it is in a branch. So even the first conjunct is in one.
   */
  private static Expression inTurn(List<Expression> conjuncts) {
    Expression rest = conjuncts.get(conjuncts.size() - 1);
    for (int i = conjuncts.size() - 2; i >= 0; i--) {
      rest = new If(conjuncts.get(i), rest, FALSE);
    }
    return new If(TRUE, rest, FALSE);
  }

  /** What follows from it without our calls. Spark prunes partitions by that, but not in a UDF. */
  private static Optional<Expression> impliedBy(Expression condition) {
    if (condition instanceof Or either) {
      return impliedBy(either.left())
          .flatMap(left -> impliedBy(either.right()).map(right -> new Or(left, right)));
    }
    if (condition instanceof And) {
      return Conjuncts.of(condition).stream()
          .flatMap(part -> impliedBy(part).stream())
          .reduce(And::new);
    }
    return Calls.hasAny(condition)
            || FailureCheck.mayFail(condition)
            || condition.exists(PlanExpression.class::isInstance)
        ? Optional.empty()
        : Optional.of(condition);
  }
}
