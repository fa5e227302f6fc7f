package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.accelerator.FailureCheck;
import io.sparkpwl.internal.expressions.PwlExpression;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Concat;
import org.apache.spark.sql.catalyst.expressions.ConcatWs;
import org.apache.spark.sql.catalyst.expressions.CreateArray;
import org.apache.spark.sql.catalyst.expressions.CreateMap;
import org.apache.spark.sql.catalyst.expressions.CreateNamedStruct;
import org.apache.spark.sql.catalyst.expressions.DivModLike;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.Pmod;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.First;
import org.apache.spark.sql.catalyst.expressions.aggregate.MaxMinBy;

/** Where in an expression the {@linkplain InJvm UDFs} go. */
final class Calls {
  /** Comet evaluates each child of these for the same rows as Spark does. */
  private static final List<Class<?>> ALIKE =
      List.of(
          If.class,
          CaseWhen.class,
          Coalesce.class,
          CreateArray.class,
          CreateMap.class,
          CreateNamedStruct.class,
          Concat.class,
          ConcatWs.class);

  /** Spark evaluates the first child of these last, if at all. */
  private static final List<Class<?>> SKIPPING_THE_FIRST =
      List.of(DivModLike.class, Pmod.class, First.class, MaxMinBy.class);

  /** Comet fails to read its own plan at about 50 levels, with those of the operators. */
  private static final int DEEPEST_NATIVE = 24;

  private Calls() {}

  static Expression wrapped(Expression root) {
    return inScalar(inAggregates(root));
  }

  /** Whether it has a call that is still bare, and something that can throw. */
  static boolean needsGuards(Expression node) {
    return hasAny(node) && FailureCheck.mayFail(node);
  }

  static boolean hasAny(Expression node) {
    return node instanceof PwlExpression
        || (!isApart(node) && node.children().exists(Calls::hasAny));
  }

  private static Expression inAggregates(Expression node) {
    if (!(node instanceof AggregateExpression aggregate)) {
      return node.mapChildren(Calls::inAggregates);
    }
    if (aggregate.filter().isEmpty() || !node.children().exists(Calls::hasAny)) {
      return node.mapChildren(Calls::inScalar);
    }
    // Comet may compute an argument for the rows that the FILTER leaves out.
    Expression filter = aggregate.filter().get();
    Expression function = aggregate.aggregateFunction();
    if (function.children().exists(in -> FailureCheck.mayFail(in) && !InJvm.takes(in))) {
      return node;
    }
    Expression guarded = function.mapChildren(argument -> onlyWhere(filter, argument));
    return node.withNewChildren(Seqs.of(List.of(inScalar(guarded), inScalar(filter))));
  }

  private static Expression onlyWhere(Expression condition, Expression value) {
    return FailureCheck.mayFail(value) && !InJvm.is(value)
        ? new If(condition, value, new Literal(null, value.dataType()))
        : value;
  }

  /**
   * The UDF takes in more than a call where that saves a trip to the JVM, and where something can
   * throw: Spark's code skips the rows that a guard rules out, and Comet's may not.
   */
  private static Expression inScalar(Expression node) {
    // Comet compiles a lambda by itself.
    if (!hasAny(node) || node instanceof LambdaFunction) {
      return node;
    }
    if ((node instanceof PwlExpression || count(node) > 1 || FailureCheck.mayFail(node))
        && InJvm.takes(node)) {
      return InJvm.around(node);
    }
    if (skippable(node).stream().anyMatch(Calls::needsGuards)) {
      return node;
    }
    Expression mostlyNative = node.mapChildren(Calls::inScalar);
    if (isShallow(mostlyNative)) {
      return mostlyNative;
    }
    return InJvm.takes(node) ? InJvm.around(node) : node;
  }

  /** Whether Comet can take the part that is outside the UDFs. */
  static boolean isShallow(Expression node) {
    return endsWithin(DEEPEST_NATIVE, node);
  }

  private static boolean endsWithin(int levels, Expression node) {
    return levels > 0
        && (InJvm.is(node) || node.children().forall(child -> endsWithin(levels - 1, child)));
  }

  /** The children that Spark may skip for a row, as after a NULL, while Comet does not. */
  private static List<Expression> skippable(Expression node) {
    List<Expression> children = Seqs.toList(node.children());
    if (isOneOf(ALIKE, node)) {
      return List.of();
    }
    return isOneOf(SKIPPING_THE_FIRST, node)
        ? children.subList(0, 1)
        : children.stream().dropWhile(Expression::foldable).skip(1).toList();
  }

  /** The outermost calls that are still bare. */
  private static int count(Expression node) {
    if (node instanceof PwlExpression) {
      return 1;
    }
    return isApart(node) ? 0 : Seqs.toList(node.children()).stream().mapToInt(Calls::count).sum();
  }

  private static boolean isApart(Expression node) {
    return InJvm.is(node) || node instanceof PlanExpression || node instanceof AggregateExpression;
  }

  private static boolean isOneOf(List<Class<?>> kinds, Expression node) {
    return kinds.stream().anyMatch(kind -> kind.isInstance(node));
  }
}
