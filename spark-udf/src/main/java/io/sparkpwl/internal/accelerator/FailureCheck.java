package io.sparkpwl.internal.accelerator;

import io.sparkpwl.internal.expressions.ApproxCall;
import io.sparkpwl.internal.expressions.BuiltInCall;
import io.sparkpwl.internal.expressions.ExactCall;
import io.sparkpwl.internal.expressions.FixedTableCall;
import io.sparkpwl.internal.expressions.OnCpu;
import io.sparkpwl.table.Outside;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Abs;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.BinaryMathExpression;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.Greatest;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNaN;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Least;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NaNvl;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnaryMathExpression;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/**
 * Which expressions can throw. An accelerator evaluates whole columns, and so also rows that Spark
 * skips, as on the right of an AND. That is harmless only where nothing can throw.
 */
public final class FailureCheck {
  private static final List<Class<?>> SAFE =
      List.of(
          Attribute.class,
          BoundReference.class,
          Literal.class,
          Alias.class,
          GetStructField.class,
          SubqueryExpression.class,
          BuiltInCall.class,
          ApproxCall.class,
          OnCpu.class,
          BinaryComparison.class,
          In.class,
          InSet.class,
          And.class,
          Or.class,
          Not.class,
          IsNull.class,
          IsNotNull.class,
          IsNaN.class,
          If.class,
          CaseWhen.class,
          Coalesce.class,
          NaNvl.class,
          Least.class,
          Greatest.class);

  /** Doubles overflow to infinity, where other numbers throw. */
  private static final List<Class<?>> SAFE_IN_DOUBLES =
      List.of(
          Add.class,
          Subtract.class,
          Multiply.class,
          UnaryMinus.class,
          Abs.class,
          UnaryMathExpression.class,
          BinaryMathExpression.class);

  private FailureCheck() {}

  /** True unless every node of the expression is known never to throw. */
  public static boolean mayFail(Expression expression) {
    return expression.exists(node -> !isSafe(node));
  }

  private static boolean isSafe(Expression node) {
    if (SAFE.stream().anyMatch(kind -> kind.isInstance(node))) {
      return true;
    }
    if (node instanceof FixedTableCall call) {
      return call.table().get().table().outside() != Outside.ERROR;
    }
    if (node instanceof ExactCall call) {
      return call.function().shapes() == 0;
    }
    if (node instanceof Divide quotient) {
      return quotient.right() instanceof Literal divisor
          && divisor.value() instanceof Double value
          && value != 0;
    }
    boolean safeInDoubles =
        node instanceof Cast cast
            ? cast.child().dataType() instanceof NumericType
            : SAFE_IN_DOUBLES.stream().anyMatch(kind -> kind.isInstance(node));
    return safeInDoubles && node.dataType().equals(DataTypes.DoubleType);
  }
}
