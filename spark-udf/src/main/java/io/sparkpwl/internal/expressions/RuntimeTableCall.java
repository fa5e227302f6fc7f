package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * {@code pwl_interp} or {@code pwl_eval} on a table that comes from a subquery or from each row.
 */
public final class RuntimeTableCall extends PwlExpression<TableSource> {
  private static final long serialVersionUID = 1;

  private transient @Nullable Reader interpreted;

  public RuntimeTableCall(scala.collection.Seq<Expression> children, TableSource source) {
    super(children, source);
  }

  static Expression of(TableSource source, List<Expression> arguments) {
    return new RuntimeTableCall(Seqs.of(arguments), source);
  }

  /** One task's view of the table arguments, which reads them again only if they may differ. */
  public static final class Reader {
    private final TableSource source;
    private final boolean sameForAllRows;
    private DoubleUnaryOperator function = x -> Double.NaN;
    private boolean settled;
    private byte[] lastBytes = new byte[0];

    private Reader(TableSource source, boolean sameForAllRows) {
      this.source = source;
      this.sameForAllRows = sameForAllRows;
    }

    /** Whether this row's table arguments must be evaluated and {@link #read}. */
    public boolean isStale() {
      return !settled;
    }

    public void read(Object[] values) {
      if (values[0] instanceof byte[] bytes
          && bytes.length > 0
          && Arrays.equals(bytes, lastBytes)) {
        return;
      }
      try {
        function = source.read(List.of(values));
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(source.sqlName + ": " + e.getMessage(), e);
      }
      if (sameForAllRows) {
        TableSource.indexed(function).ifPresent(table -> function = table);
        settled = true;
      } else if (values[0] instanceof byte[] bytes) {
        lastBytes = bytes.clone();
      }
    }

    public boolean isNullAt(double x) {
      return function instanceof Table table && FixedTableCall.isNull(table, x);
    }

    public double valueAt(double x) {
      return function.applyAsDouble(x);
    }
  }

  public Reader newReader() {
    return new Reader(spec, tableArguments().stream().allMatch(Variables::isSameForAllRows));
  }

  private List<Expression> tableArguments() {
    return arguments().subList(1, children().size());
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    if (!(argument(0).eval(row) instanceof Double x)) {
      return null;
    }
    if (interpreted == null) {
      interpreted = newReader();
    }
    if (interpreted.isStale()) {
      Object[] values = tableArguments().stream().map(argument -> argument.eval(row)).toArray();
      if (Arrays.asList(values).contains(null)) {
        return null;
      }
      interpreted.read(values);
    }
    return interpreted.isNullAt(x) ? null : interpreted.valueAt(x);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    String self = context.addReferenceObj("call", this, getClass().getName());
    String reader =
        context.addMutableState(
            Reader.class.getName(),
            "reader",
            name -> "%s = %s.newReader();".formatted(name, self),
            false,
            true);
    ExprCode x = argument(0).genCode(context);
    StringBuilder evaluate = new StringBuilder();
    List<String> nulls = new ArrayList<>();
    List<String> values = new ArrayList<>();
    for (Expression argument : tableArguments()) {
      ExprCode input = argument.genCode(context);
      evaluate.append(input.code()).append('\n');
      nulls.add(input.isNull().code());
      values.add(input.value().code());
    }
    return Generated.declare(
        result,
        true,
        """
        %1$s
        %2$s = %3$s;
        if (!%2$s && %4$s.isStale()) {
          %5$s
          %2$s = %6$s;
          if (!%2$s) %4$s.read(new Object[] {%7$s});
        }
        %2$s = %2$s || %4$s.isNullAt(%8$s);
        if (!%2$s) %9$s = %4$s.valueAt(%8$s);
        """
            .formatted(
                x.code(),
                result.isNull(),
                x.isNull(),
                reader,
                evaluate,
                String.join(" || ", nulls),
                String.join(", ", values),
                x.value(),
                result.value()));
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
    return spec.sqlName;
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return of(spec, children);
  }
}
