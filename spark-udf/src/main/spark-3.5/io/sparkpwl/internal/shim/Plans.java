package io.sparkpwl.internal.shim;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Dataset$;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** The way from a plan back to a DataFrame, whose class differs between Sparks. */
public final class Plans {
  private Plans() {}

  public static Dataset<Row> toDataset(SparkSession spark, LogicalPlan plan) {
    return Dataset$.MODULE$.ofRows(spark, plan);
  }
}
