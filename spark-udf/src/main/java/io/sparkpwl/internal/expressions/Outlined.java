package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionEquals;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.catalyst.trees.TreePattern;

/**
 * Generates a rarely evaluated DOUBLE expression as a method of its own. Left in place, its bytes
 * would keep the JIT from inlining the row's method into the scan's loop, which doubles the cost of
 * a lookup.
 */
final class Outlined {
  private final CodegenContext context;
  private final List<Expression> inputs = new ArrayList<>();

  private Outlined(CodegenContext context) {
    this.context = context;
  }

  static ExprCode genCode(CodegenContext context, Expression expression) {
    // Outside whole-stage code Spark splits methods itself, and these two read state of the caller.
    boolean movable =
        context.currentVars() != null
            && !expression.exists(CodegenFallback.class::isInstance)
            && !expression.containsPattern(TreePattern.LAMBDA_VARIABLE());
    return movable ? new Outlined(context).call(expression) : expression.genCode(context);
  }

  private ExprCode call(Expression expression) {
    Expression body = withParameters(expression);
    StringBuilder code = new StringBuilder();
    List<String> arguments = new ArrayList<>();
    List<String> declarations = new ArrayList<>();
    List<ExprCode> parameters = new ArrayList<>();
    for (Expression input : inputs) {
      ExprCode argument = input.genCode(context);
      code.append(argument.code()).append('\n');
      arguments.add(argument.isNull() + ", " + argument.value());
      String isNull = context.freshName("isNull");
      String value = context.freshName("value");
      declarations.add(
          "boolean %s, %s %s".formatted(isNull, CodeGenerator.javaType(input.dataType()), value));
      parameters.add(
          ExprCode.apply(
              JavaCode.isNullVariable(isNull), JavaCode.variable(value, input.dataType())));
    }
    ExprCode result = genCodeOn(parameters, body);
    String isNull = context.addMutableState("boolean", "outlinedIsNull", name -> "", false, true);
    String name = context.freshName("outlined");
    String method =
        context.addNewFunction(
            name,
            """
            private double %s(%s) {
              %s
              %s = %s;
              return %s;
            }
            """
                .formatted(
                    name,
                    String.join(", ", declarations),
                    result.code(),
                    isNull,
                    result.isNull(),
                    result.value()),
            false);
    String value = context.freshName("value");
    code.append("double %s = %s(%s);".formatted(value, method, String.join(", ", arguments)));
    return new ExprCode(
        Generated.block(code.toString()),
        JavaCode.isNullGlobal(isNull),
        JavaCode.variable(value, expression.dataType()));
  }

  /** Columns, and common parts that Spark has computed already, are the caller's to pass. */
  private Expression withParameters(Expression node) {
    if (!(node instanceof BoundReference)
        && !context.subExprEliminationExprs().contains(new ExpressionEquals(node))) {
      return node.mapChildren(this::withParameters);
    }
    if (!inputs.contains(node)) {
      inputs.add(node);
    }
    return new BoundReference(inputs.indexOf(node), node.dataType(), node.nullable());
  }

  private ExprCode genCodeOn(List<ExprCode> parameters, Expression body) {
    var callersVariables = context.currentVars();
    context.currentVars_$eq(Seqs.of(parameters));
    try {
      return context
          .withSubExprEliminationExprs(
              Seqs.mapOf(Map.of()), () -> Seqs.of(List.of(body.genCode(context))))
          .head();
    } finally {
      context.currentVars_$eq(callersVariables);
    }
  }
}
