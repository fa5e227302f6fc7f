package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** A call of one or two arguments, none of them NULL, that plain Java answers. */
public final class JavaCall extends PwlExpression<JavaCall.Spec> {
  private static final long serialVersionUID = 1;

  /** Equal by value. */
  public interface Spec extends Serializable {
    String name();

    /** Those that Spark casts the arguments to. */
    List<DataType> argumentTypes();

    DataType resultType();

    /** One for each task. It takes and gives Spark's own values; a lone argument is given twice. */
    BiFunction<Object, Object, @Nullable Object> newEvaluator();
  }

  private transient @Nullable BiFunction<Object, Object, @Nullable Object> interpreted;

  public JavaCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    Object first = argument(0).eval(row);
    Object second = first == null ? null : children().size() == 1 ? first : argument(1).eval(row);
    if (first == null || second == null) {
      return null;
    }
    if (interpreted == null) {
      interpreted = spec.newEvaluator();
    }
    return interpreted.apply(first, second);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    String own = context.addReferenceObj("call", spec, Spec.class.getName());
    String evaluator =
        context.addMutableState(
            BiFunction.class.getName(),
            "evaluator",
            name -> "%s = %s.newEvaluator();".formatted(name, own),
            false,
            true);
    String answer = context.freshName("answer");
    return Generated.unlessNull(
        context,
        result,
        this,
        values ->
            """
            Object %1$s = %2$s.apply(%3$s, %4$s);
            %5$s = %1$s == null;
            if (!%5$s) %6$s = (%7$s) %1$s;
            """
                .formatted(
                    answer,
                    evaluator,
                    values.get(0),
                    values.get(values.size() - 1),
                    result.isNull(),
                    result.value(),
                    CodeGenerator.boxedType(dataType())));
  }

  @Override
  public DataType dataType() {
    return spec.resultType();
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  public boolean stateful() {
    return true;
  }

  @Override
  List<DataType> argumentTypes() {
    return spec.argumentTypes();
  }

  @Override
  public String prettyName() {
    return spec.name();
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new JavaCall(Seqs.of(children), spec);
  }
}
