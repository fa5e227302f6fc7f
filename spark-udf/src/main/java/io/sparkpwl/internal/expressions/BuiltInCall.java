package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** {@code pwl_gauss(x [, mean, sd])} and the other built-ins. */
public final class BuiltInCall extends PwlExpression<BuiltInCall.Spec> implements TableCall {
  private static final long serialVersionUID = 1;

  /** The table carries the tolerance, which so becomes part of the expression's identity. */
  public record Spec(BuiltIn function, SharedLookup table) implements Serializable {}

  public BuiltInCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  static Expression resolve(BuiltIn function, Arguments arguments, double tolerance) {
    List<String> names = function.parameters();
    List<Expression> operands = new ArrayList<>(List.of(arguments.get(names.get(0))));
    if (names.stream().skip(1).anyMatch(name -> arguments.find(name).isPresent())) {
      operands.add(arguments.find(names.get(1)).orElse(new Literal(0.0, DataTypes.DoubleType)));
      operands.add(arguments.find(names.get(2)).orElse(new Literal(1.0, DataTypes.DoubleType)));
    }
    return new BuiltInCall(
        Seqs.of(operands), new Spec(function, BuiltInTables.get(function, tolerance)));
  }

  public BuiltIn function() {
    return spec.function();
  }

  @Override
  public SharedLookup table() {
    return spec.table();
  }

  @Override
  public Scaling scaling() {
    return function().scaling();
  }

  @Override
  public List<Expression> operands() {
    return arguments();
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
    return function().evaluate(table().get(), operands[0], operands[1], operands[2]);
  }

  // The steps of BuiltIn.evaluate on constants, with the bulky exact formula out of the JIT's way.
  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    String argument = context.freshName("argument");
    String lookup = Generated.lookup(context, table(), argument);
    return Generated.unlessNull(
        context, result, this, operands -> code(operands, argument, lookup, result.value().code()));
  }

  private String code(List<String> operands, String argument, String lookup, String result) {
    String scaling = Generated.constant(scaling());
    boolean standard = operands.size() == 1;
    return """
    double %1$s = %2$s;
    %4$s = %5$s;
    if (%4$s != %4$s) %4$s = %6$s.%7$s(%3$s);
    """
        .formatted(
            argument,
            standard
                ? operands.get(0)
                : "%s.argument(%s)".formatted(scaling, String.join(", ", operands)),
            String.join(", ", operands),
            result,
            standard
                ? lookup
                : "%s.result(%s, %s, %s)"
                    .formatted(scaling, lookup, operands.get(1), operands.get(2)),
            Generated.constant(function()),
            standard ? "standard" : "exact");
  }

  /** Lets Spark 4 infer IS NOT NULL filters from a comparison, as it does for {@code exp}. */
  @SuppressWarnings("MissingOverride") // Spark 3.5 has no such method.
  public boolean nullIntolerant() {
    return true;
  }

  @Override
  public String prettyName() {
    return function().sqlName();
  }

  @Override
  String detail() {
    return ", tolerance=" + table().tolerance();
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new BuiltInCall(Seqs.of(children), spec);
  }
}
