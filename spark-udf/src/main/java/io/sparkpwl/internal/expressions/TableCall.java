package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;

/**
 * An expression that a backend can compute in batches. Wherever {@code scaling.result(table at
 * indexedBy.toIndex(scaling.argument(x, location, scale)), location, scale)} is a number, that is
 * the expression's value. For all other rows, and for NULL operands, the expression itself must be
 * evaluated.
 */
public interface TableCall {
  SharedLookup table();

  default Scaling scaling() {
    return Scaling.PLAIN;
  }

  default Support indexedBy() {
    return Support.POSITIVE;
  }

  /** DOUBLE expressions: x alone, for location 0 and scale 1, or x, location and scale. */
  List<Expression> operands();
}
