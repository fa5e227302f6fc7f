package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.functions.BuiltInFunction;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.jspecify.annotations.Nullable;

/**
 * A built-in by its formula: where shapes differ by row, where no table is worth having, and where
 * a table is made from it. Its children are x, the shapes, and perhaps the location and the scale.
 */
public final class ExactCall extends PwlExpression<ExactCall.Spec> {
  private static final long serialVersionUID = 1;

  /** The tolerance only limits the shapes. */
  public record Spec(BuiltInFunction function, double tolerance) implements Serializable {}

  private transient @Nullable Formulas interpreted;

  public ExactCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  static ExactCall of(Spec spec, List<Expression> operands, List<Expression> shapes) {
    List<Expression> children = new ArrayList<>(operands);
    children.addAll(1, shapes);
    return new ExactCall(Seqs.of(children), spec);
  }

  /** The expression, with the exact formula of each built-in and each {@code pwl_approx}. */
  static Expression throughout(Expression node) {
    if (node instanceof ApproxCall approx) {
      return throughout(approx.formula());
    }
    Expression exact = node.mapChildren(ExactCall::throughout);
    return exact instanceof BuiltInCall call ? call.exact() : exact;
  }

  /** One task's formula, which is made again only when the shapes change. */
  public static final class Formulas {
    private final BuiltInFunction function;
    private final double tolerance;
    private double[] shapes = new double[0];
    private @Nullable Formula formula;

    private Formulas(Spec spec) {
      function = spec.function;
      tolerance = spec.tolerance;
    }

    public Formula of(double[] wanted) {
      if (formula == null || !Arrays.equals(shapes, wanted)) {
        try {
          function.requireAccuracy(tolerance, wanted);
          formula = function.formula(wanted);
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException(function.sqlName() + ": " + e.getMessage(), e);
        }
        shapes = wanted;
      }
      return formula;
    }
  }

  public BuiltInFunction function() {
    return spec.function();
  }

  public Formulas newFormulas() {
    return new Formulas(spec);
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    int shapes = spec.function.shapes();
    double[] values = new double[shapes + 3];
    values[shapes + 2] = 1;
    for (int i = 0; i < children().size(); i++) {
      if (!(argument(i).eval(row) instanceof Double value)) {
        return null;
      }
      values[i] = value;
    }
    if (interpreted == null) {
      interpreted = newFormulas();
    }
    return interpreted
        .of(Arrays.copyOfRange(values, 1, 1 + shapes))
        .exact(values[0], values[shapes + 1], values[shapes + 2]);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    Function<List<String>, String> value =
        spec.function instanceof DistributionFunction f && f.isNormalLogDensity()
            ? this::inlined
            : byFormula(context);
    return Generated.unlessNull(
        context,
        result,
        this,
        operands -> "%s = %s;".formatted(result.value(), value.apply(operands)));
  }

  private Function<List<String>, String> byFormula(CodegenContext context) {
    String self = context.addReferenceObj("call", this, getClass().getName());
    String formulas =
        context.addMutableState(
            Formulas.class.getName(),
            "formulas",
            name -> "%s = %s.newFormulas();".formatted(name, self),
            false,
            true);
    int after = 1 + spec.function.shapes();
    return operands ->
        "%s.of(new double[] {%s}).exact(%s, %s)"
            .formatted(
                formulas,
                String.join(", ", operands.subList(1, after)),
                operands.get(0),
                operands.size() == after
                    ? "0.0, 1.0"
                    : String.join(", ", operands.subList(after, operands.size())));
  }

  private String inlined(List<String> operands) {
    String standard = DistributionFunction.class.getName() + ".normalLogDensity(%s)";
    if (operands.size() == 1) {
      return standard.formatted(operands.get(0));
    }
    String z =
        "%s.exactArgument(%s)"
            .formatted(Generated.constant(spec.function.scaling()), String.join(", ", operands));
    return Generated.scaled(
        spec.function.scaling(),
        standard.formatted(z),
        operands.get(1),
        operands.get(2),
        argument(2));
  }

  @Override
  public boolean stateful() {
    return spec.function.shapes() > 0;
  }

  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public boolean nullIntolerant() {
    return true;
  }

  @Override
  public String prettyName() {
    return spec.function.sqlName();
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new ExactCall(Seqs.of(children), spec);
  }
}
