package io.sparkpwl.internal.shim;

import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;

/** Rules that run before the analyzer looks functions up. */
public final class EarlyRules {
  private EarlyRules() {}

  /** Injects the rule if this Spark has a place for it, and says whether it has. */
  public static boolean inject(SparkSessionExtensions extensions, Rule<LogicalPlan> rule) {

    return false;
  }
}
