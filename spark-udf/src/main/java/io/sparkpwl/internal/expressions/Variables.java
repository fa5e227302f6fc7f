package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.sql.catalyst.analysis.TempResolvedColumn;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedLambdaVariable;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.WindowExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.ExecSubqueryExpression;
import org.apache.spark.sql.types.DatetimeType;
import org.apache.spark.sql.types.NumericType;

/** What a resolved expression's value depends on. */
final class Variables {
  /** The strings that a cast to a date or a timestamp takes from the clock. */
  private static final Pattern RELATIVE_DAY =
      Pattern.compile("\\s*(now|today|tomorrow|yesterday)\\b", Pattern.CASE_INSENSITIVE);

  private Variables() {}

  /**
   * The distinct inputs: columns, lambda variables, aggregates and subqueries. One that is not a
   * number is replaced by the first number that is made of it alone, such as a struct's field.
   */
  static List<Expression> of(Expression expression) {
    return collect(expression, Set.of());
  }

  /** Whether the driver can evaluate it now, and a later query would get the same. */
  static boolean isConstant(Expression expression) {
    return DriverEvaluation.isRepeatable(expression)
        && inputs(expression, Set.of()).isEmpty()
        && DriverEvaluation.hasRepeatableBodies(expression);
  }

  /** For a physical plan, in which a subquery has one value. */
  static boolean isSameForAllRows(Expression expression) {
    return expression.deterministic()
        && inputs(expression, Set.of()).stream().allMatch(ExecSubqueryExpression.class::isInstance);
  }

  /** Whether it reads the time, the user, the catalog or the like, which Spark fixes per query. */
  static boolean readsTheSession(Expression expression) {
    return expression.containsPattern(TreePattern.CURRENT_LIKE())
        || expression.exists(Variables::namesADay);
  }

  /** A call of a function that was written in SQL, whose body Spark has yet to put in its place. */
  static boolean isSqlFunction(Expression node) {
    return node.nodeName().equals("SQLFunctionExpression");
  }

  private static boolean namesADay(Expression node) {
    return node instanceof Cast cast
        && cast.dataType() instanceof DatetimeType
        && cast.child() instanceof Literal text
        && RELATIVE_DAY.matcher(String.valueOf(text.value())).lookingAt();
  }

  private static List<Expression> collect(Expression node, Set<ExprId> bound) {
    if (isInput(node, bound)) {
      return List.of(node);
    }
    Set<ExprId> inner = boundInside(node, bound);
    List<Expression> found = new ArrayList<>();
    for (Expression child : Seqs.toList(node.children())) {
      for (Expression variable : collect(child, inner)) {
        if (found.stream().noneMatch(variable::semanticEquals)) {
          found.add(variable);
        }
      }
    }
    // Inside a lambda, the node may use that lambda's arguments too, and so cannot stand alone.
    boolean standsAlone = found.size() == 1 && (bound.isEmpty() || usesNoneOf(node, bound));
    return standsAlone && !(found.get(0).dataType() instanceof NumericType) ? List.of(node) : found;
  }

  private static List<Expression> inputs(Expression node, Set<ExprId> bound) {
    if (isInput(node, bound)) {
      return List.of(node);
    }
    Set<ExprId> inner = boundInside(node, bound);
    return Seqs.toList(node.children()).stream().flatMap(c -> inputs(c, inner).stream()).toList();
  }

  private static boolean usesNoneOf(Expression node, Set<ExprId> bound) {
    return !node.exists(e -> e instanceof NamedLambdaVariable v && bound.contains(v.exprId()));
  }

  private static boolean isInput(Expression node, Set<ExprId> bound) {
    if (node instanceof NamedLambdaVariable variable) {
      return !bound.contains(variable.exprId());
    }
    if (node instanceof AggregateExpression
        || node instanceof AggregateFunction
        || node instanceof WindowExpression
        || node instanceof PlanExpression
        || node instanceof TempResolvedColumn) {
      return true;
    }
    // Spark 4 writes BETWEEN and nullif with a leaf that refers to a sibling, which is no input.
    return node.children().isEmpty()
        && !node.foldable()
        && !isSqlFunction(node)
        && !node.nodeName().equals("CommonExpressionRef");
  }

  private static Set<ExprId> boundInside(Expression node, Set<ExprId> bound) {
    if (!(node instanceof LambdaFunction lambda)) {
      return bound;
    }
    Set<ExprId> inner = new HashSet<>(bound);
    Seqs.toList(lambda.arguments()).forEach(argument -> inner.add(argument.exprId()));
    return inner;
  }
}
