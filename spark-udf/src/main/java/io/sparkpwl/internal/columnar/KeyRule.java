package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.runtime.Settings;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;

/** Marks the {@link KeyCalls} of each query that {@link BatchRule} will batch. */
public final class KeyRule extends Rule<LogicalPlan> {
  private final Settings settings;

  public KeyRule(SparkSession session) {
    this.settings = new Settings(session);
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return BatchRule.uses(plan, List.of(TableCall.class)) && BatchRule.wantsBatches(settings)
        ? KeyCalls.markedIn(plan)
        : plan;
  }
}
