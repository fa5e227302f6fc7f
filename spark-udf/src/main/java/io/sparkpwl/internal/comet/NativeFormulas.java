package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.expressions.BuiltInCall;
import io.sparkpwl.internal.expressions.PwlExpression;
import io.sparkpwl.internal.functions.BuiltIn;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;

/** The one function whose formula Comet computes faster than the JVM can look it up: Cauchy's. */
final class NativeFormulas {
  /**
   * Within these the squares cannot underflow, and overflow only where the density is under 1e-300.
   */
  private static final double NARROWEST = 1e-6;

  private static final double WIDEST = 1e6;

  private NativeFormulas() {}

  static Expression in(Expression root) {
    Expression replaced = replaced(root);
    return Calls.isShallow(replaced) ? replaced : root;
  }

  /** A call under another of ours stays, and so does one that a key is made from. */
  private static Expression replaced(Expression node) {
    if (node instanceof BuiltInCall call && call.function() == BuiltIn.CAUCHY) {
      return cauchy(call);
    }
    return node instanceof PwlExpression || InJvm.is(node)
        ? node
        : node.mapChildren(NativeFormulas::replaced);
  }

  private static Expression cauchy(BuiltInCall call) {
    List<Expression> operands = call.operands();
    Expression x = operands.get(0);
    double centre = operands.size() == 1 ? 0 : constant(operands.get(1));
    double gamma = operands.size() == 1 ? 1 : constant(operands.get(2));
    if (!(isCheapTwice(x) && Double.isFinite(centre) && gamma >= NARROWEST && gamma <= WIDEST)) {
      return call;
    }
    Expression distance = centre == 0 ? x : new Subtract(x, number(centre));
    return new Divide(
        number(gamma / Math.PI), new Add(new Multiply(distance, distance), number(gamma * gamma)));
  }

  private static boolean isCheapTwice(Expression x) {
    Expression column = x instanceof Cast cast ? cast.child() : x;
    return column instanceof Attribute && column.dataType() instanceof NumericType;
  }

  /** NaN for anything but a constant DOUBLE. */
  private static double constant(Expression node) {
    return node instanceof Literal literal && literal.value() instanceof Double value
        ? value
        : Double.NaN;
  }

  private static Literal number(double value) {
    return new Literal(value, DataTypes.DoubleType);
  }
}
