package io.sparkpwl.internal.accelerator;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;

/**
 * Turns our calls into expressions that an accelerator knows, since an unknown one takes its whole
 * operator back to Spark. This must happen in the logical plan: an accelerator marks such operators
 * before any physical rule could act.
 */
public abstract class AcceleratorRule extends Rule<LogicalPlan> {
  protected final SparkSession session;

  protected AcceleratorRule(SparkSession session) {
    this.session = session;
  }

  /** By the settings alone, so that without the accelerator none of its classes is looked for. */
  protected abstract boolean isActive();

  /** The whole query, made ready for {@link #lower}. */
  protected LogicalPlan prepare(LogicalPlan query) {
    return query;
  }

  /** Whether the expression and all under it stay as they are. */
  protected boolean keeps(Expression node) {
    return false;
  }

  /** The expression for the accelerator, or the node itself. Its children are lowered already. */
  protected abstract Expression lower(Expression node);

  /** Whether a setting of the application, such as {@code spark.plugins}, lists the class. */
  protected final boolean lists(String setting, String className) {
    return session.sparkContext().conf().get(setting, "").contains(className);
  }

  /** Whether a switch of the session, which is on by default, still is. */
  protected final boolean isOn(String setting) {
    return Boolean.parseBoolean(session.conf().get(setting, "true").strip());
  }

  @Override
  public final LogicalPlan apply(LogicalPlan plan) {
    // A subquery waits for its outer query, which shows what its result is for.
    return isActive() && !(plan instanceof Subquery) ? rewrite(prepare(plan)) : plan;
  }

  private LogicalPlan rewrite(LogicalPlan plan) {
    return (LogicalPlan) plan.mapChildren(this::rewrite).mapExpressions(this::rewrite);
  }

  private Expression rewrite(Expression original) {
    if (keeps(original)) {
      return original;
    }
    Expression node = original.mapChildren(this::rewrite);
    return node instanceof SubqueryExpression subquery
        ? subquery.withNewPlan(rewrite(subquery.plan()))
        : lower(node);
  }
}
