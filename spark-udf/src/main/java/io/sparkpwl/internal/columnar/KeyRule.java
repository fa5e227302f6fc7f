package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.runtime.Settings;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;

/** Marks the {@link KeyCalls} of each query that {@link BatchRule} will batch. */
public final class KeyRule extends Rule<LogicalPlan> {
  private final Settings settings;

  public KeyRule(SparkSession session) {
    this.settings = new Settings(session);
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // A subquery is optimized first, but only its outer query shows what its result is for.
    return !(plan instanceof Subquery) && hasCalls(plan) && BatchRule.wantsBatches(settings)
        ? KeyCalls.markedIn(plan)
        : plan;
  }

  private static boolean hasCalls(LogicalPlan plan) {
    return BatchRule.uses(plan, List.of(TableCall.class))
        || plan.subqueriesAll().exists(inner -> BatchRule.uses(inner, List.of(TableCall.class)));
  }
}
