package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Option;

/**
 * A UDF that gives its argument. Comet compiles a UDF, with all that is under it, into a loop over
 * its Arrow batch, so this is how our own generated code comes to run inside its pipeline.
 */
enum InJvm implements Function1<@Nullable Object, @Nullable Object> {
  IDENTITY;

  @Override
  public @Nullable Object apply(@Nullable Object value) {
    return value;
  }

  static Expression around(Expression scalar) {
    return new ScalaUDF(
        IDENTITY,
        scalar.dataType(),
        Seqs.of(List.of(scalar)),
        Seqs.of(List.of()),
        Option.empty(),
        Option.apply("in_jvm"),
        scalar.nullable(),
        true);
  }

  static boolean is(Expression node) {
    return node instanceof ScalaUDF udf && udf.function() == IDENTITY;
  }

  /** Whether it is a value of one row, which Comet's loop can compute. */
  static boolean takes(Expression node) {
    return !(node instanceof NamedExpression)
        && !needsItsOperator(node)
        && survivesConversion(node.dataType());
  }

  /**
   * Spark converts a value on its way into a UDF and out again, which can change text or a date.
   */
  private static boolean survivesConversion(DataType type) {
    return type instanceof NumericType || type instanceof BooleanType;
  }

  private static boolean needsItsOperator(Expression node) {
    if (node instanceof Attribute || node instanceof AggregateExpression) {
      // By the time that Comet sees it, an aggregate's result is a column too.
      return false;
    }
    return node instanceof PlanExpression
        || node instanceof AggregateFunction
        || node instanceof Unevaluable
        || node.children().exists(InJvm::needsItsOperator);
  }
}
