package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.Keys;
import io.sparkpwl.internal.expressions.OnCpu;
import io.sparkpwl.internal.expressions.SharedLookup;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.shim.Seqs;
import java.util.HashSet;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;

/**
 * Marks as {@link OnCpu} each call that a {@linkplain Keys key} is made from. A GPU and a CPU agree
 * only to the tolerance, so tasks on both would split a group, miss a match, or after a retry send
 * a row to a second partition. This needs the logical plan: under adaptive execution a physical
 * rule sees one stage, and not what later ones do with its columns.
 */
public final class KeyCalls {
  private final Set<ExprId> columns = new HashSet<>();
  private final Set<Expression> calls = new HashSet<>();
  private final Set<SharedLookup> tables = new HashSet<>();

  private KeyCalls() {}

  /** For a whole query, whose subqueries are marked with it. */
  public static LogicalPlan markedIn(LogicalPlan plan) {
    return new KeyCalls().markFromTheTop(plan, false);
  }

  private LogicalPlan markFromTheTop(LogicalPlan node, boolean underLimit) {
    Keys.of(node, this::isKey, underLimit).forEach(this::addSourcesOf);
    if (node instanceof Filter filter) {
      addCopiesOfKeys(filter.condition());
    }
    boolean limits = node instanceof LocalLimit || (underLimit && node instanceof Project);
    LogicalPlan marked = (LogicalPlan) node.mapExpressions(this::mark);
    return marked.mapChildren(child -> markFromTheTop(child, limits));
  }

  private boolean isKey(NamedExpression column) {
    return columns.contains(column.exprId());
  }

  private void addSourcesOf(Expression key) {
    if (key instanceof Attribute column) {
      columns.add(column.exprId());
    } else if (key instanceof TableCall call) {
      calls.add(key.canonicalized());
      tables.add(call.table());
    } else if (key instanceof SubqueryExpression subquery) {
      Seqs.toList(subquery.plan().output()).forEach(this::addSourcesOf);
    }
    Seqs.toList(key.children()).forEach(this::addSourcesOf);
  }

  /**
   * Spark pushes a condition on a key down to the rows, where it must keep or drop whole groups.
   */
  private void addCopiesOfKeys(Expression condition) {
    if (condition instanceof TableCall call && tables.contains(call.table())) {
      addSourcesOf(condition);
    } else {
      Seqs.toList(condition.children()).forEach(this::addCopiesOfKeys);
    }
  }

  private Expression mark(Expression node) {
    if (node instanceof OnCpu) {
      return node;
    }
    if (node instanceof SubqueryExpression subquery) {
      return subquery.withNewPlan(markFromTheTop(subquery.plan(), false)).mapChildren(this::mark);
    }
    return node instanceof TableCall && calls.contains(node.canonicalized())
        ? OnCpu.of(node)
        : node.mapChildren(this::mark);
  }
}
