package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.jspecify.annotations.Nullable;

/**
 * A table that is known at analysis, applied to x: {@code pwl_eval} and {@code pwl_interp} on
 * constants, and a table registered under a name.
 */
public final class FixedTableCall extends PwlExpression<FixedTableCall.Spec> implements TableCall {
  private static final long serialVersionUID = 1;

  /** {@code elided} stands in column names for the arguments that became the table. */
  public record Spec(String name, String elided, SharedLookup table, boolean nullOutside)
      implements Serializable {
    Spec(String name, String elided, Table table) {
      this(name, elided, new SharedLookup(Lookup.of(table)), table.outside() == Outside.NULL);
    }

    Expression on(Expression x) {
      return new FixedTableCall(Seqs.of(List.of(x)), this);
    }
  }

  public FixedTableCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  /** The table's value as SQL has it, where NULL is not NaN. */
  static @Nullable Double apply(Table table, double x) {
    return isNull(table, x) ? null : table.applyAsDouble(x);
  }

  public static boolean isNull(Table table, double x) {
    return table.outside() == Outside.NULL && !Double.isNaN(x) && Double.isNaN(table.lookup(x));
  }

  @Override
  public SharedLookup table() {
    return spec.table();
  }

  @Override
  public List<Expression> operands() {
    return arguments();
  }

  @Override
  public boolean nullable() {
    return spec.nullOutside() || super.nullable();
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    return argument(0).eval(row) instanceof Double x ? apply(table().get().table(), x) : null;
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    String table = Generated.table(context, table());
    return Generated.unlessNull(
        context,
        result,
        this,
        operands -> {
          String x = operands.get(0);
          String markNull =
              "%s = %s.isNull(%s, %s);".formatted(result.isNull(), getClass().getName(), table, x);
          return """
          %1$s = %2$s;
          if (%1$s != %1$s) {
            %1$s = %3$s.applyAsDouble(%4$s);
            %5$s
          }
          """
              .formatted(
                  result.value(),
                  Generated.lookup(context, table(), x),
                  table,
                  x,
                  spec.nullOutside() ? markNull : "");
        });
  }

  @Override
  public String prettyName() {
    return spec.name();
  }

  @Override
  String written(Function<Expression, String> text) {
    return super.written(text) + spec.elided();
  }

  @Override
  String detail() {
    return ": " + table().get().table();
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return spec.on(children.get(0));
  }
}
