package io.sparkpwl.internal.expressions;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.internal.shim.SqlFunctionDepth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.AnalysisContext;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression$;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.PythonUDF;
import org.apache.spark.sql.catalyst.expressions.SpecificInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection$;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.internal.SessionState;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Evaluates parts of a query on the driver, while the query is still being analysed. */
public final class DriverEvaluation {
  /** What stands for the argument in an expression that is given to {@link #designer}. */
  public static final Expression X = new BoundReference(0, DataTypes.DoubleType, false);

  private DriverEvaluation() {}

  /** The value of an expression that has no variables. */
  static @Nullable Object constant(Expression expression) {
    return (expression instanceof Literal ? expression : runnable(analysed(expression)))
        .eval(InternalRow.empty());
  }

  /** Whether every run gives the expression the same value for the same input. */
  public static boolean isRepeatable(Expression expression) {
    return expression.deterministic() && !Variables.readsTheSession(expression);
  }

  /**
   * Whether that is so of the SQL functions that it calls too, however deep, and none reads a
   * table. The expression has no variable but {@link #X}.
   */
  static boolean hasRepeatableBodies(Expression expression) {
    return !expression.exists(Variables::isSqlFunction)
        || !analysed(expression)
            .exists(
                plan ->
                    plan.expressions()
                        .exists(
                            e -> !isRepeatable(e) || e.exists(PlanExpression.class::isInstance)));
  }

  /**
   * A designer, for one thread, of a DOUBLE expression of {@link #X}. A formula's special cases
   * tend to lie at its own constants, so those are sampled.
   */
  public static Designer designer(Expression formula, double lo, double hi) {
    return Designer.of(function(formula), lo, hi).lookingAt(numbersIn(formula).toArray());
  }

  private static DoubleStream numbersIn(Expression node) {
    if (!(node instanceof Literal literal)) {
      return Seqs.toList(node.children()).stream().flatMapToDouble(DriverEvaluation::numbersIn);
    }
    if (literal.value() instanceof Decimal decimal) {
      return DoubleStream.of(decimal.toDouble());
    }
    return literal.value() instanceof Number number
        ? DoubleStream.of(number.doubleValue())
        : DoubleStream.empty();
  }

  /** The expression, compiled with exact formulas in place of tables. NULL becomes an exception. */
  private static DoubleUnaryOperator function(Expression expression) {
    UnsafeProjection compiled =
        UnsafeProjection$.MODULE$.create(runnable(exact(analysed(expression))));
    compiled.initialize(0);
    InternalRow input = new SpecificInternalRow(Seqs.<DataType>of(List.of(DataTypes.DoubleType)));
    return x -> {
      input.setDouble(0, x);
      InternalRow output = compiled.apply(input);
      if (output.isNullAt(0)) {
        throw new IllegalArgumentException("it is NULL there");
      }
      return output.getDouble(0);
    };
  }

  /** After analysis, which opens SQL functions, and before constants are folded. */
  private static LogicalPlan exact(LogicalPlan plan) {
    return plan.mapChildren(DriverEvaluation::exact).mapExpressions(ExactCall::throughout);
  }

  /** UDFs and many built-ins run only after Spark's later rules, so it gets a query of its own. */
  private static LogicalPlan analysed(Expression expression) {
    if (expression.exists(PythonUDF.class::isInstance)) {
      throw new IllegalArgumentException(
          "A Python UDF cannot run in the driver's JVM. Tabulate it with sparkpwl.approximate.");
    }
    NamedExpression named =
        new Alias(
            expression,
            "value",
            NamedExpression$.MODULE$.newExprId(),
            Seqs.of(List.of()),
            Option.empty(),
            Seqs.of(List.of()));
    LogicalPlan query = new Project(Seqs.of(List.of(named)), new OneRowRelation());
    SessionState state = SparkSession.active().sessionState();
    // Used only because it restores the outer query's context, which the analyzer resets.
    LogicalPlan analysed =
        AnalysisContext.withOuterPlan(
            query, () -> SqlFunctionDepth.atTop(() -> state.analyzer().execute(query)));
    state.analyzer().checkAnalysis(analysed);
    return analysed;
  }

  private static Expression runnable(LogicalPlan analysed) {
    LogicalPlan optimized = SparkSession.active().sessionState().optimizer().execute(analysed);
    return inlined(optimized.output().head(), definitions(optimized));
  }

  /** The optimizer may have moved shared parts into projections further down. */
  private static Map<ExprId, Expression> definitions(LogicalPlan plan) {
    Map<ExprId, Expression> definitions = new HashMap<>();
    for (; plan instanceof Project project; plan = project.child()) {
      for (NamedExpression named : Seqs.toList(project.projectList())) {
        if (named instanceof Alias alias) {
          definitions.put(alias.exprId(), alias.child());
        }
      }
    }
    return definitions;
  }

  private static Expression inlined(Expression node, Map<ExprId, Expression> definitions) {
    Expression definition = node instanceof Attribute name ? definitions.get(name.exprId()) : null;
    return definition != null
        ? inlined(definition, definitions)
        : node.mapChildren(child -> inlined(child, definitions));
  }
}
