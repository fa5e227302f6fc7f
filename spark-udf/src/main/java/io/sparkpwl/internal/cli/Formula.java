package io.sparkpwl.internal.cli;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.expressions.DriverEvaluation;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.NumericType;

/** Spark SQL in {@code x}, as a function to design a table for. */
final class Formula {
  private Formula() {}

  static Designer designer(String sql, double lo, double hi, SparkSession spark) {
    Dataset<Row> x = spark.range(1).selectExpr("double(id) AS x");
    if (!(x.selectExpr(sql).schema().apply(0).dataType() instanceof NumericType)) {
      throw new IllegalArgumentException(
          "%s does not give a number. Cast it to DOUBLE.".formatted(sql));
    }
    // An aggregate, a window or a generator would have added an operator.
    if (!(x.select(functions.expr(sql).cast("double")).queryExecution().analyzed()
            instanceof Project project
        && project.child().sameResult(x.queryExecution().analyzed())
        && DriverEvaluation.isRepeatable(project.expressions().head()))) {
      throw new IllegalArgumentException(
          "%s is not a function of x alone: it is random, or depends on the time or on other rows."
              .formatted(sql));
    }
    return DriverEvaluation.designer(bind(project.expressions().head().children().head()), lo, hi);
  }

  private static Expression bind(Expression node) {
    return node instanceof Attribute ? DriverEvaluation.X : node.mapChildren(Formula::bind);
  }
}
