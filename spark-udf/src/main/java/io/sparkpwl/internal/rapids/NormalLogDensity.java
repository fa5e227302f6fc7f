package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.expressions.ExactCall;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.types.DataTypes;

/** {@code pwl_norm_logpdf} has no table, and needs none: RAPIDS has the arithmetic. */
final class NormalLogDensity {
  /** Under this, x − mean overflows only where the result does too. */
  private static final double TAME_SD = 1e100;

  private NormalLogDensity() {}

  /**
   * The formula's own steps, and so its bits. Empty for another call, or unless sd is a constant:
   * otherwise an invalid one would have to be told apart in each row.
   */
  static Optional<Expression> inArithmetic(Expression node) {
    if (!(node instanceof ExactCall call
        && call.function() instanceof DistributionFunction function
        && function.isNormalLogDensity()
        && node.deterministic())) {
      return Optional.empty();
    }
    List<Expression> operands = Seqs.toList(node.children());
    if (operands.size() == 1) {
      return Optional.of(standard(operands.get(0)));
    }
    if (!(operands.get(2) instanceof Literal literal
        && literal.value() instanceof Double sd
        && sd > 0
        && sd < TAME_SD)) {
      return Optional.empty();
    }
    Expression z = new Divide(new Subtract(operands.get(0), operands.get(1)), literal);
    return Optional.of(new Subtract(standard(z), number(Math.log(sd))));
  }

  private static Expression standard(Expression z) {
    return new Add(
        new Multiply(new Multiply(number(-0.5), z), z),
        number(DistributionFunction.normalLogDensity(0)));
  }

  private static Expression number(double value) {
    return new Literal(value, DataTypes.DoubleType);
  }
}
