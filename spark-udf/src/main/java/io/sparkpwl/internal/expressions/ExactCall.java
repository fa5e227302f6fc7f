package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.jspecify.annotations.Nullable;

/** A built-in by its exact formula, so that a table made from it inherits no other's error. */
public final class ExactCall extends PwlExpression<BuiltIn> {
  private static final long serialVersionUID = 1;

  public ExactCall(scala.collection.Seq<Expression> children, BuiltIn function) {
    super(children, function);
  }

  /** The expression, with the exact formula of each built-in and each {@code pwl_approx}. */
  static Expression throughout(Expression node) {
    if (node instanceof ApproxCall approx) {
      return throughout(approx.formula());
    }
    Expression exact = node.mapChildren(ExactCall::throughout);
    return exact instanceof BuiltInCall call
        ? new ExactCall(call.children(), call.function())
        : exact;
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    double[] operands = {0, 0, 1};
    for (int i = 0; i < children().size(); i++) {
      if (!(argument(i).eval(row) instanceof Double value)) {
        return null;
      }
      operands[i] = value;
    }
    return spec.exact(operands[0], operands[1], operands[2]);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return Generated.unlessNull(
        context,
        result,
        this,
        operands ->
            "%s = %s.%s(%s);"
                .formatted(
                    result.value().code(),
                    Generated.constant(spec),
                    operands.size() == 1 ? "standard" : "exact",
                    String.join(", ", operands)));
  }

  @Override
  public String prettyName() {
    return spec.sqlName();
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new ExactCall(Seqs.of(children), spec);
  }
}
