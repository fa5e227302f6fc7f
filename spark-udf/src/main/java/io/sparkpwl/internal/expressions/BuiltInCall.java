package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.BuiltInFunction;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A built-in with a table, for constant shapes. Its children are x, or x, the location and the
 * scale.
 */
public final class BuiltInCall extends PwlExpression<BuiltInCall.Spec> implements TableCall {
  private static final long serialVersionUID = 1;

  /** The table carries the tolerance, which so becomes part of the expression's identity. */
  public record Spec(BuiltInFunction function, List<Double> shapes, SharedLookup table)
      implements Serializable {
    public Formula formula() {
      return function.formula(BuiltInTables.toArray(shapes));
    }
  }

  private transient @Nullable Formula interpreted;

  public BuiltInCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  static Expression resolve(BuiltInFunction function, Arguments arguments, double tolerance) {
    List<String> names = function.parameters();
    List<String> shapeNames = names.subList(1, 1 + function.shapes());
    List<String> scaleNames = names.subList(1 + function.shapes(), names.size());
    List<Expression> operands = new ArrayList<>(List.of(arguments.get(names.get(0))));
    if (scaleNames.stream().anyMatch(name -> arguments.find(name).isPresent())) {
      operands.add(arguments.find(scaleNames.get(0)).orElse(number(0)));
      operands.add(arguments.find(scaleNames.get(1)).orElse(number(1)));
    }
    List<Double> shapes =
        shapeNames.stream().flatMap(name -> arguments.numberIfConstant(name).stream()).toList();
    // A classic's one table serves every query, so a constant gets the very value that a column
    // does.
    boolean worthATable =
        shapes.size() == shapeNames.size()
            && (function instanceof BuiltIn || !operands.stream().allMatch(Variables::isConstant));
    function.requireAccuracy(tolerance, BuiltInTables.toArray(shapes));
    Optional<SharedLookup> table =
        worthATable ? BuiltInTables.get(function, shapes, tolerance) : Optional.empty();
    return table.isPresent()
        ? new BuiltInCall(Seqs.of(operands), new Spec(function, shapes, table.get()))
        : ExactCall.of(
            new ExactCall.Spec(function, tolerance),
            operands,
            shapeNames.stream().map(arguments::get).toList());
  }

  private static Expression number(double value) {
    return new Literal(value, DataTypes.DoubleType);
  }

  /** The same call, by its formula. */
  ExactCall exact() {
    return ExactCall.of(
        new ExactCall.Spec(function(), table().tolerance()),
        arguments(),
        spec.shapes.stream().map(BuiltInCall::number).toList());
  }

  public BuiltInFunction function() {
    return spec.function();
  }

  public Formula formula() {
    return spec.formula();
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
  public Support indexedBy() {
    return function().indexedBy();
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
    if (interpreted == null) {
      interpreted = formula();
    }
    return function().evaluate(table().get(), interpreted, operands[0], operands[1], operands[2]);
  }

  // The steps of BuiltInFunction.evaluate on constants, with the bulky formula out of the JIT's
  // way.
  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    String own = context.addReferenceObj("function", spec, Spec.class.getName());
    String formula =
        context.addMutableState(
            Formula.class.getName(),
            "formula",
            name -> "%s = %s.formula();".formatted(name, own),
            false,
            true);
    String index = context.freshName("index");
    String lookup = Generated.lookup(context, table(), index);
    return Generated.unlessNull(
        context,
        result,
        this,
        operands -> {
          boolean standard = operands.size() == 1;
          String all = standard ? operands.get(0) + ", 0.0, 1.0" : String.join(", ", operands);
          String argument =
              standard
                  ? operands.get(0)
                  : "%s.argument(%s)".formatted(Generated.constant(scaling()), all);
          return """
              double %1$s = %2$s;
              %3$s = %4$s;
              if (%3$s != %3$s) %3$s = %5$s.exact(%6$s);
              """
              .formatted(
                  index,
                  indexedBy() == Support.POSITIVE
                      ? argument
                      : "%s.toIndex(%s)".formatted(Generated.constant(indexedBy()), argument),
                  result.value(),
                  standard
                      ? lookup
                      : Generated.scaled(
                          scaling(), lookup, operands.get(1), operands.get(2), argument(2)),
                  formula,
                  all);
        });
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
  String written(Function<Expression, String> text) {
    List<String> texts = new ArrayList<>(arguments().stream().map(text).toList());
    texts.addAll(1, spec.shapes.stream().map(String::valueOf).toList());
    return String.join(", ", texts);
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
