package io.sparkpwl.internal.cli.input;

import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.columns.TextColumn;
import io.sparkpwl.internal.shim.Seqs;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.types.NumericType;

/**
 * Finds where a query uses a CSV column of text as numbers. Spark's own error names the value but
 * not the column, and without ANSI mode Spark gives NULL and says nothing.
 */
public final class TextAsNumber {
  private final List<TextColumn> columns;
  private final Set<String> used = new HashSet<>();
  private final Set<String> failingCasts = new HashSet<>();
  private final Set<String> silentCasts = new HashSet<>();

  public TextAsNumber(Dataset<Row> query, List<InputTable> inputs) {
    columns = inputs.stream().flatMap(input -> input.textColumns().stream()).toList();
    visit(query.queryExecution().analyzed());
  }

  /** What the user should know even if the query succeeds. */
  public List<String> warnings() {
    return columns.stream()
        .filter(
            c -> silentCasts.contains(c.name()) || (c.mostlyNumbers() && used.contains(c.name())))
        .map(
            c ->
                c.problem()
                    + (silentCasts.contains(c.name())
                        ? " With ANSI mode off, such a cell becomes NULL."
                        : " The column is read as text."))
        .toList();
  }

  /** Throws the error that names the column, if text that is no number caused this failure. */
  public void explain(Exception failure) {
    if (ExceptionUtils.indexOfType(failure, NumberFormatException.class) < 0) {
      return;
    }
    for (TextColumn column : columns) {
      if (failingCasts.contains(column.name())) {
        throw column.refusal();
      }
    }
  }

  private void visit(LogicalPlan plan) {
    if (!(plan instanceof View)) {
      Seqs.toList(plan.expressions()).forEach(this::visit);
      Seqs.toList(plan.children()).forEach(this::visit);
    }
  }

  private void visit(Expression expression) {
    if (expression instanceof Attribute column) {
      used.add(column.name());
    } else if (expression instanceof SubqueryExpression subquery) {
      visit(subquery.plan());
    } else if (expression instanceof Cast cast
        && cast.child() instanceof Attribute column
        && cast.dataType() instanceof NumericType
        && !cast.isTryCast()) {
      (cast.ansiEnabled() ? failingCasts : silentCasts).add(column.name());
    }
    Seqs.toList(expression.children()).forEach(this::visit);
  }
}
