package io.sparkpwl.internal.expressions;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;

/** The parts of a condition that AND joins, in the order that they are written. */
public final class Conjuncts {
  private Conjuncts() {}

  public static List<Expression> of(Expression condition) {
    return condition instanceof And both
        ? Stream.concat(of(both.left()).stream(), of(both.right()).stream()).toList()
        : List.of(condition);
  }

  /** There must be at least one. */
  public static Expression joined(List<Expression> parts) {
    return parts.stream().reduce(And::new).orElseThrow();
  }
}
