package io.sparkpwl.internal.rapids;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;

/**
 * A call that needs nothing from its plan.
 *
 * @param call of constants and of {@link BoundReference}s to its inputs, of which x is the first
 * @param types those of the inputs
 * @param makesNulls whether it may be NULL where no input is
 * @param nullTogether whether all inputs are NULL where x is
 */
record BoundCall(Expression call, List<DataType> types, boolean makesNulls, boolean nullTogether)
    implements Serializable {
  static BoundCall of(Expression call, List<Expression> inputs) {
    boolean nullTogether =
        inputs.size() == 1
            || (inputs.size() == 2
                && inputs.get(0) instanceof Cast x
                && x.child().semanticEquals(inputs.get(1)));
    return new BoundCall(
        call,
        inputs.stream().map(Expression::dataType).toList(),
        withoutNulls(call).nullable(),
        nullTogether);
  }

  private static Expression withoutNulls(Expression node) {
    return node instanceof BoundReference input
        ? new BoundReference(input.ordinal(), input.dataType(), false)
        : node.mapChildren(BoundCall::withoutNulls);
  }
}
