package io.sparkpwl.internal.shim;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;

/** Code that runs around each {@code CREATE FUNCTION ... RETURN} of a persistent function. */
public interface CreateFunctionHook {
  void around(SparkSession session, Runnable command);

  /** Does nothing, since this Spark has no such statement. */
  default void injectInto(SparkSessionExtensions extensions) {}
}
