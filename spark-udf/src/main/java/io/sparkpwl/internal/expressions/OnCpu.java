package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.jspecify.annotations.Nullable;

/**
 * A {@link TableCall} that no rule may hand to a backend. This is a node and not a tag, so that
 * Spark reuses no batched result in its place.
 */
public final class OnCpu extends PwlExpression<String> {
  private static final long serialVersionUID = 1;

  public OnCpu(scala.collection.Seq<Expression> call, String name) {
    super(call, name);
  }

  public static Expression of(Expression call) {
    return new OnCpu(Seqs.of(List.of(call)), "on_cpu");
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    return argument(0).eval(row);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    ExprCode call = argument(0).genCode(context);
    return new ExprCode(call.code(), call.isNull(), call.value());
  }

  @Override
  public String prettyName() {
    return spec;
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return of(children.get(0));
  }
}
