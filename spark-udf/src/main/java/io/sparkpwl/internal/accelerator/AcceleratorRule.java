package io.sparkpwl.internal.accelerator;

import io.sparkpwl.internal.columnar.KeyCalls;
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

  /**
   * One of an operator's own expressions, as the accelerator should get it. Its subqueries are
   * lowered already, and the calls that a key is made from are {@linkplain KeyCalls marked}.
   */
  protected abstract Expression lower(Expression root, LogicalPlan operator);

  /** Sees each operator before it or any under it is lowered. */
  protected LogicalPlan prepare(LogicalPlan operator) {
    return operator;
  }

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
    return isActive() && !(plan instanceof Subquery) ? rewrite(KeyCalls.markedIn(plan)) : plan;
  }

  private LogicalPlan rewrite(LogicalPlan plan) {
    LogicalPlan operator = prepare(plan).mapChildren(this::rewrite);
    return (LogicalPlan) operator.mapExpressions(root -> lower(inSubqueries(root), operator));
  }

  private Expression inSubqueries(Expression original) {
    Expression node = original.mapChildren(this::inSubqueries);
    return node instanceof SubqueryExpression subquery
        ? subquery.withNewPlan(rewrite(subquery.plan()))
        : node;
  }
}
