package io.sparkpwl.internal.score;

import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.ModelInfo;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Plans;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.types.StructType;

/** A model with the columns that it is to read and to add. */
public record Transform(
    FittedModel model, InputColumns inputs, OutputColumns outputs, boolean leaveOneOut) {

  /**
   * The columns to add.
   *
   * @param mapped whether the points are in the kernel's coordinates already
   */
  public record Request(
      List<Score> scores, List<String> names, boolean leaveOneOut, boolean mapped) {}

  /** Checks that the model can score with these columns, and returns the result's schema. */
  public StructType resultSchema(StructType schema) {
    ModelInfo.Training training = model.info().training();
    requireShape(model.info(), inputs);
    outputs.requireDimensions(model.info().dimensions());
    requireRows(model.info(), leaveOneOut);
    if (leaveOneOut) {
      requireAsFitted("weightCol", inputs.weightCol() != null, training.weighted());
    }
    read().check(schema);
    List<ColumnKind> given = inputs.columnKinds(schema);
    for (int k = 0; k < given.size(); k++) {
      model.info().kind(k).requireReadable(given.get(k), inputs.describe(k));
    }
    List<String> kinds = inputs.groupKinds(schema);
    for (int i = 0; i < kinds.size(); i++) {
      if (!kinds.get(i).equals(training.groupKinds().get(i))) {
        throw new IllegalArgumentException(
            "Column '%s' holds a %s, but the model's groups are each a %s. Cast it."
                .formatted(inputs.groupCols().get(i), kinds.get(i), training.groupKinds().get(i)));
      }
    }
    return outputs.appendTo(schema);
  }

  public static void requireRows(ModelInfo info, boolean leaveOneOut) {
    if (leaveOneOut && info.training().binned()) {
      throw new IllegalArgumentException(
          "This model holds bins in place of its rows, so it cannot leave one out."
              + " Fit it again with leaveOneOut set.");
    }
  }

  public static void requireShape(ModelInfo info, InputColumns inputs) {
    if (!inputs.vector()) {
      inputs.requireLength(inputs.names().size(), info.dimensions());
    }
    requireAsFitted("groupCol", inputs.grouped(), info.grouped());
    int fitted = info.training().groupKinds().size();
    if (inputs.groupCols().size() != fitted) {
      throw new IllegalArgumentException(
          "The model was fitted with %d group columns, not %d. Give groupCols as many, or fit again."
              .formatted(fitted, inputs.groupCols().size()));
    }
  }

  private static void requireAsFitted(String param, boolean isSet, boolean fittedWith) {
    if (fittedWith != isSet) {
      throw new IllegalArgumentException(
          "The model was fitted %s a %s. %s it, or fit again."
              .formatted(fittedWith ? "with" : "without", param, fittedWith ? "Set" : "Unset"));
    }
  }

  private InputColumns read() {
    return leaveOneOut ? inputs : inputs.withoutWeight();
  }

  /** Only builds a plan: no job runs. */
  public Dataset<Row> apply(Dataset<?> rows) {
    resultSchema(rows.schema());
    return append(rows, model, read(), outputs.request(leaveOneOut));
  }

  /** As {@link #apply}, for columns that are known to suit the model. */
  public static Dataset<Row> append(
      Dataset<?> rows, FittedModel model, InputColumns inputs, Request request) {
    if (rows.isStreaming() && model instanceof DistributedModel distributed) {
      throw distributed.tooLargeFor("Scoring a streaming DataFrame");
    }
    SparkSession spark = rows.sparkSession();
    ScorePlanning.addTo(spark);
    // The inputs are projected first, where Spark can prune nested fields and generate code.
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    inputs
        .select(rows.schema())
        .forEach(input -> columns.add(input.as("pwl_input_" + columns.size())));
    LogicalPlan withInputs =
        rows.select(columns.toArray(Column[]::new)).queryExecution().analyzed();
    List<Attribute> all = Seqs.toList(withInputs.output());
    int own = all.size() - (columns.size() - 1);
    List<Attribute> arguments = all.subList(own, all.size());
    Scoring scoring =
        new Scoring(
            model.handle(spark),
            RowLayout.toScore(
                model.info(),
                inputs,
                arguments.stream().map(Attribute::dataType).toList(),
                request.mapped),
            request.scores,
            request.leaveOneOut,
            model.info().training().frequency(),
            new Settings(spark).backend(),
            false);
    return Plans.toDataset(
        spark, appendScores(withInputs, all.subList(0, own), arguments, scoring, request.names));
  }

  private static LogicalPlan appendScores(
      LogicalPlan child,
      List<Attribute> own,
      List<Attribute> arguments,
      Scoring scoring,
      List<String> names) {
    List<NamedExpression> result = new ArrayList<>(own);

    if (child.isStreaming()) {
      // A continuous stream admits no generator until it is optimized.
      for (int i = 0; i < names.size(); i++) {
        String name = names.get(i);
        DensityCall call =
            new DensityCall(Seqs.of(arguments), new DensityCall.Spec("pwl_kde", scoring, i));
        result.add(DensityScores.named(call, name));
      }
    } else if (!names.isEmpty()) {
      List<Attribute> scores = names.stream().map(DensityScores::newOutput).toList();
      child = new DensityScores(Seqs.of(arguments), scoring).over(child, scores);
      result.addAll(scores);
    }
    return new Project(Seqs.of(result), child);
  }
}
