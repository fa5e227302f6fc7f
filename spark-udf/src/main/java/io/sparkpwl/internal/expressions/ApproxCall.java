package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Table;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.jspecify.annotations.Nullable;

/**
 * {@code pwl_approx}. Its children are the variable and the user's expression, which is evaluated
 * only where the table has no answer; being a guard keeps Spark from hoisting it.
 */
public final class ApproxCall extends PwlExpression<DeferredLookup>
    implements TableCall, Nodes.Guard {
  static final String NAME = "pwl_approx";
  private static final long serialVersionUID = 1;

  public ApproxCall(scala.collection.Seq<Expression> children, DeferredLookup table) {
    super(children, table);
  }

  static ApproxCall of(Expression variable, Expression formula, SharedLookup table) {
    return of(variable, formula, new DeferredLookup(() -> table));
  }

  static ApproxCall of(Expression variable, Expression formula, DeferredLookup table) {
    return new ApproxCall(Seqs.of(List.of(variable, formula)), table);
  }

  @Override
  public Expression first() {
    return argument(0);
  }

  /** The user's expression. */
  public Expression formula() {
    return argument(1);
  }

  @Override
  public Nodes.Guard withFirst(Expression variable) {
    return of(variable, formula(), spec);
  }

  @Override
  public SharedLookup table() {
    return spec.get();
  }

  /** The analyzer asks this as soon as it has let go of the catalog, so the design runs here. */
  @Override
  public boolean resolved() {
    spec.get();
    return super.resolved();
  }

  @Override
  public List<Expression> operands() {
    return List.of(first());
  }

  @Override
  public boolean nullable() {
    return formula().nullable();
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    double value = first().eval(row) instanceof Double x ? table().get().at(x) : Double.NaN;
    return Double.isNaN(value) ? formula().eval(row) : Double.valueOf(value);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    ExprCode x = first().genCode(context);
    ExprCode own = Outlined.genCode(context, formula());
    return Generated.declare(
        result,
        nullable(),
        """
        %1$s
        %2$s
        %3$s = %4$s ? Double.NaN : %5$s;
        if (%3$s != %3$s) {
          %6$s
          %3$s = %7$s;
          %8$s
        }
        """
            .formatted(
                x.code(),
                Generated.notNull(result, this),
                result.value(),
                x.isNull(),
                Generated.lookup(context, table(), x.value().code()),
                own.code(),
                own.value(),
                nullable() ? "%s = %s;".formatted(result.isNull(), own.isNull()) : ""));
  }

  @Override
  public String prettyName() {
    return NAME;
  }

  @Override
  String written(Function<Expression, String> text) {
    Table table = table().get().table();
    return "%s, %s, %s".formatted(text.apply(formula()), table.lo(), table.hi());
  }

  @Override
  String detail() {
    Table table = table().get().table();
    return ", tolerance=%s%s, segments=%d%s"
        .formatted(
            table.tolerance(),
            table.rtol() == 0 ? "" : ", rtol=" + table.rtol(),
            table.segments(),
            table.gaps().isEmpty() ? "" : ", gaps=" + table.gaps().size());
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return of(children.get(0), children.get(1), spec);
  }
}
