package io.sparkpwl.internal.expressions;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sparkpwl.design.DesignException;
import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;
import scala.Option;

/**
 * The design that one {@code pwl_approx} asks for.
 *
 * @param formula the user's expression, in {@link DriverEvaluation#X}
 */
record Approximation(
    Expression formula, VariableType variableType, double lo, double hi, Accuracy accuracy) {
  /** Per query and no longer, since what a UDF computes may change between queries. */
  private static final Cache<QueryPlanningTracker, Map<Approximation, DeferredLookup>> DESIGNED =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  static Expression resolve(Arguments arguments, Settings settings) {
    Expression expression = arguments.get("expr");
    double lo = arguments.constantNumber("lo").orElseThrow();
    double hi = arguments.constantNumber("hi").orElseThrow();
    Accuracy accuracy = Accuracy.of(arguments, settings);
    if (!(lo < hi)) {
      throw new IllegalArgumentException(
          "The interval must have lo < hi, but is [%s, %s].".formatted(lo, hi));
    }
    requireTabulable(expression);
    List<Expression> variables = Variables.of(expression);
    if (variables.isEmpty()) {
      requireRepeatable(DriverEvaluation.hasRepeatableBodies(expression), expression);
      return cast(ExactCall.throughout(expression), DataTypes.DoubleType);
    }
    Expression variable = variables.get(0);
    if (variables.size() > 1 || !(variable.dataType() instanceof NumericType)) {
      throw new IllegalArgumentException(
          "The expression must depend on one numeric variable, but depends on %s."
                  .formatted(
                      variables.stream().map(Expression::sql).collect(Collectors.joining(" and ")))
              + " Compute one column from them in a subquery, or tabulate each part by itself.");
    }
    Expression formula = cast(inX(expression, variable), DataTypes.DoubleType);
    requireRepeatable(DriverEvaluation.hasRepeatableBodies(formula), expression);
    DeferredLookup table =
        new Approximation(formula, new VariableType(variable.dataType()), lo, hi, accuracy).once();
    return ApproxCall.of(
        cast(variable, DataTypes.DoubleType), cast(expression, DataTypes.DoubleType), table);
  }

  private static void requireTabulable(Expression expression) {
    if (!(expression.dataType() instanceof NumericType)) {
      throw new IllegalArgumentException(
          "The expression must be numeric, but %s is %s. Cast it to DOUBLE."
              .formatted(expression.sql(), expression.dataType().sql()));
    }
    requireRepeatable(DriverEvaluation.isRepeatable(expression), expression);
  }

  private static void requireRepeatable(boolean repeatable, Expression expression) {
    if (!repeatable) {
      throw new IllegalArgumentException(
          "The expression must be deterministic, but %s is not. ".formatted(expression.sql())
              + "Move rand(), the current time or user, a query of a table and the like, in a SQL"
              + " function's body too, into a column of a subquery.");
    }
  }

  /** A FLOAT or DECIMAL variable that is only ever widened has no rounding to reproduce. */
  private static Expression inX(Expression node, Expression variable) {
    if (node.semanticEquals(variable)) {
      return cast(DriverEvaluation.X, variable.dataType());
    }
    if (node instanceof Cast widened
        && widened.dataType().equals(DataTypes.DoubleType)
        && widened.child().semanticEquals(variable)) {
      return DriverEvaluation.X;
    }
    return node.mapChildren(child -> inX(child, variable));
  }

  private DeferredLookup once() {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    Map<Approximation, DeferredLookup> designed =
        query.isEmpty() ? new HashMap<>() : DESIGNED.get(query.get(), q -> new HashMap<>());
    Approximation key = new Approximation(formula.canonicalized(), variableType, lo, hi, accuracy);
    DeferredLookup table = designed.get(key);
    if (table == null) {
      Designer designer = variableType.designer(formula, lo, hi).withGaps();
      table = new DeferredLookup(() -> lookup(designer));
      designed.put(key, table);
    }
    return table;
  }

  private SharedLookup lookup(Designer designer) {
    try {
      return new SharedLookup(Lookup.of(variableType.withLookupError(formula, design(designer))));
    } catch (IllegalArgumentException e) {
      throw SqlFunction.refusal(ApproxCall.NAME, e);
    }
  }

  private Table design(Designer designer) {
    try {
      return accuracy.design(designer);
    } catch (DesignException e) {
      Option<Expression> rounded =
          formula.find(node -> !node.foldable() && rounds(node.dataType()));
      if (rounded.isEmpty()
          || e.reason() == DesignException.Reason.UNDEFINED
          || e.reason() == DesignException.Reason.POLE) {
        throw e;
      }
      throw new IllegalArgumentException(
          "The expression computes in %s, whose rounding noise can exceed the tolerance: cast the variable to DOUBLE first. %s"
              .formatted(rounded.get().dataType().sql(), e.getMessage()),
          e);
    }
  }

  private static boolean rounds(DataType type) {
    return type.equals(DataTypes.FloatType) || type instanceof DecimalType;
  }

  private static Expression cast(Expression expression, DataType type) {
    return expression.dataType().equals(type)
        ? expression
        : new Cast(expression, type, Option.empty());
  }
}
