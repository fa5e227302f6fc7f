package io.sparkpwl.internal.comet;

import io.sparkpwl.internal.accelerator.AcceleratorRule;
import io.sparkpwl.internal.expressions.PwlExpression;
import io.sparkpwl.internal.runtime.Settings;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Under Apache DataFusion Comet, puts each call {@linkplain InJvm in a UDF}, which keeps its
 * operator native. A call that is left bare takes its operator back to Spark, with the same result.
 */
public final class CometRule extends AcceleratorRule {
  public CometRule(SparkSession session) {
    super(session);
  }

  @Override
  protected boolean isActive() {
    // Comet's plugin adds this extension, unless it cannot run.
    return lists("spark.sql.extensions", "org.apache.comet.CometSparkSessionExtensions")
        && isOn("spark.comet.enabled")
        && isOn("spark.comet.exec.enabled")
        && isOn("spark.comet.exec.scalaUDF.codegen.enabled");
  }

  @Override
  protected Expression lower(Expression root, LogicalPlan operator) {
    // The settings are read last, so a mistake in them fails only queries that they concern.
    if (!root.exists(PwlExpression.class::isInstance) || new Settings(session).gpuExpected()) {
      return root;
    }
    Expression lowered = NativeFormulas.in(root);
    if (operator instanceof Filter) {
      return Conditions.ofFilter(lowered);
    }
    return operator instanceof Join ? Conditions.ofJoin(lowered) : Calls.wrapped(lowered);
  }
}
