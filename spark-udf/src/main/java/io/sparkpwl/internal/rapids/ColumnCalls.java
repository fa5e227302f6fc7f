package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.expressions.ApproxCall;
import io.sparkpwl.internal.expressions.BuiltInCall;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.gpu.columns.ColumnCall;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Operand;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Shortcuts;
import io.sparkpwl.internal.gpu.columns.FlatEnds;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.jspecify.annotations.Nullable;

/** Tells the device what it can do of a table call by itself. */
final class ColumnCalls {
  private ColumnCalls() {}

  static ColumnCall of(BoundCall bound) {
    TableCall call = (TableCall) bound.call();
    List<Expression> operands = call.operands();
    boolean standard = operands.size() == 1;
    return new ColumnCall(
        call.table().get(),
        standard ? Scaling.PLAIN : call.scaling(),
        call.indexedBy(),
        standard ? Operand.of(0) : operand(operands.get(1)),
        standard ? Operand.of(1) : operand(operands.get(2)),
        shortcuts(bound, call));
  }

  private static Operand operand(Expression operand) {
    return operand instanceof BoundReference input
        ? Operand.ofInput(input.ordinal())
        : Operand.of((Double) operand.eval(InternalRow.empty()));
  }

  private static Shortcuts shortcuts(BoundCall bound, TableCall call) {
    if (call instanceof ApproxCall) {
      return new Shortcuts(
          bound.nullTogether() && keeps(bound, null),
          bound.types().size() == 1 && keeps(bound, Double.NaN),
          Outside.ERROR,
          FlatEnds.NONE);
    }
    return call instanceof BuiltInCall builtIn
        ? new Shortcuts(true, true, Outside.ERROR, flatEnds(builtIn))
        : new Shortcuts(true, true, call.table().get().table().outside(), FlatEnds.NONE);
  }

  /** Whether a formula gives this x back. One call tells, since a formula is deterministic. */
  private static boolean keeps(BoundCall bound, @Nullable Double x) {
    @Nullable Object[] inputs = new Object[bound.types().size()];
    inputs[0] = x;
    try {
      return Objects.equals(x, bound.call().eval(new GenericInternalRow(inputs)));
    } catch (Exception refused) {
      // The host will raise this again, if such a row comes.
      return false;
    }
  }

  private static FlatEnds flatEnds(BuiltInCall call) {
    if (call.scaling() == Scaling.QUANTILE) {
      return FlatEnds.NONE;
    }
    Table table = call.table().get().table();
    Formula formula = call.formula();
    double inTable = call.indexedBy().fromIndex(table.lo() / 2 + table.hi() / 2);
    return FlatEnds.of(z -> formula.exact(z, 0, 1), inTable);
  }
}
