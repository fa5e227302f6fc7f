package io.sparkpwl.internal.cli.input;

import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.columns.TextColumn;
import io.sparkpwl.internal.cli.input.columns.TextColumn.Content;
import io.sparkpwl.internal.shim.Seqs;
import java.time.DateTimeException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.RuntimeReplaceable;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.types.DatetimeType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;

/**
 * Finds where a query uses a column of text as numbers or dates. Spark's own error names the value
 * but not the column, and without ANSI mode Spark gives NULL and says nothing.
 */
public final class ColumnUses {
  private final List<TextColumn> columns;
  private final Set<String> used = new HashSet<>();
  private final Set<String> ordered = new HashSet<>();
  private final Set<String> failingCasts = new HashSet<>();
  private final Set<String> silentCasts = new HashSet<>();

  public ColumnUses(Dataset<Row> query, List<InputTable> inputs) {
    columns = inputs.stream().flatMap(input -> input.textColumns().stream()).toList();
    visit(query.queryExecution().analyzed());
  }

  /** Throws the error that says why, if Spark missed a column because it was left out. */
  public static void explainUnresolved(AnalysisException failure, List<InputTable> inputs) {
    String name = failure.getMessageParameters().getOrDefault("objectName", "");
    for (String part : name.split("(?<=`)\\.(?=`)", -1)) {
      inputs.forEach(input -> input.requireNotLeftOut(part));
    }
  }

  /** Throws if the result would rest on dates whose day and month are not settled. */
  public void requireSettledDates() {
    for (TextColumn column : columns) {
      String name = column.name();
      if (column.content() == Content.UNSETTLED_DATES
          && (ordered.contains(name)
              || failingCasts.contains(name)
              || silentCasts.contains(name))) {
        throw column.refusal();
      }
    }
  }

  /** What the user should know even if the query succeeds. */
  public List<String> warnings() {
    return columns.stream()
        .filter(
            c ->
                silentCasts.contains(c.name())
                    || (c.content() != Content.WORDS && used.contains(c.name())))
        .map(
            c ->
                c.problem()
                    + (silentCasts.contains(c.name())
                        ? " With ANSI mode off, such a cell becomes NULL. "
                        : " The column is read as text. ")
                    + c.remedy())
        .toList();
  }

  /** Throws the error that names the column, if text that is no value caused this failure. */
  public void explain(Exception failure) {
    if (ExceptionUtils.indexOfType(failure, NumberFormatException.class) < 0
        && ExceptionUtils.indexOfType(failure, DateTimeException.class) < 0) {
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
    if (expression instanceof Attribute column && column.dataType() instanceof StringType) {
      used.add(column.name());
    } else if (expression instanceof SubqueryExpression subquery) {
      visit(subquery.plan());
    } else if (expression instanceof RuntimeReplaceable shorthand) {
      // So that to_date(day) shows as the cast that it is.
      noteUseOfChildren(shorthand.replacement());
    }
    noteUseOfChildren(expression);
    Seqs.toList(expression.children()).forEach(this::visit);
  }

  private void noteUseOfChildren(Expression parent) {
    for (Expression child : Seqs.toList(parent.children())) {
      if (!(child instanceof Attribute column && column.dataType() instanceof StringType)) {
        continue;
      }
      if (parent instanceof Cast cast
          && (cast.dataType() instanceof NumericType || cast.dataType() instanceof DatetimeType)
          && !cast.isTryCast()) {
        (cast.ansiEnabled() ? failingCasts : silentCasts).add(column.name());
      } else if (orders(parent)) {
        ordered.add(column.name());
      }
    }
  }

  private static boolean orders(Expression expression) {
    return expression instanceof SortOrder
        || expression instanceof Min
        || expression instanceof Max
        || (expression instanceof BinaryComparison
            && !(expression instanceof EqualTo || expression instanceof EqualNullSafe));
  }
}
