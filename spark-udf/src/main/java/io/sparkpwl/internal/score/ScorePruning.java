package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GetArrayStructFields;
import org.apache.spark.sql.catalyst.expressions.GetStructField;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;

/**
 * Narrows what a projection takes from {@link DensityScores}, as Spark would another projection.
 */
final class ScorePruning {
  private final AttributeSet passing;
  private final Map<Expression, Alias> fields = new LinkedHashMap<>();

  private ScorePruning(AttributeSet passing) {
    this.passing = passing;
  }

  static LogicalPlan under(LogicalPlan node) {
    if (!(node instanceof Project project)) {
      return node;
    }
    Filter filter = project.child() instanceof Filter between ? between : null;
    LogicalPlan below = filter == null ? project.child() : filter.child();
    if (!(below instanceof Generate generate
        && generate.generator() instanceof DensityScores scores)) {
      return node;
    }
    LogicalPlan input = generate.child();
    if (filter == null && project.references().subsetOf(input.outputSet())) {
      return new Project(project.projectList(), input);
    }
    ScorePruning pruning = new ScorePruning(input.outputSet());
    LogicalPlan narrowed = project.mapExpressions(pruning::withoutFields);
    Expression condition = filter == null ? null : pruning.withoutFields(filter.condition());
    if (pruning.fields.isEmpty()) {
      return node;
    }
    List<NamedExpression> columns = new ArrayList<>(Seqs.toList(input.output()));
    columns.addAll(pruning.fields.values());
    LogicalPlan scored =
        scores.over(new Project(Seqs.of(columns), input), Seqs.toList(generate.generatorOutput()));
    return narrowed.withNewChildren(
        Seqs.of(List.of(condition == null ? scored : new Filter(condition, scored))));
  }

  /** Replaces each nested field of a column that passes through by a column of its own. */
  private Expression withoutFields(Expression expression) {
    Expression root = expression;
    while (root instanceof GetStructField || root instanceof GetArrayStructFields) {
      root = root.children().head();
    }
    return root instanceof Attribute column
            && passing.contains(column)
            && !column.equals(expression)
        ? fields
            .computeIfAbsent(expression, field -> DensityScores.named(field, "field"))
            .toAttribute()
        : expression.mapChildren(this::withoutFields);
  }
}
