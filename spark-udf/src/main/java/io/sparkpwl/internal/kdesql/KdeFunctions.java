package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.expressions.Arguments;
import io.sparkpwl.internal.expressions.JavaAggregate;
import io.sparkpwl.internal.expressions.Parameters;
import io.sparkpwl.internal.expressions.SqlFunction;
import io.sparkpwl.internal.expressions.SqlFunction.Help;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.score.Score;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataTypes;

/** The SQL functions that fit a density, and that read one. */
public final class KdeFunctions {
  private static final long DEFAULT_GRID_POINTS = 200;
  private static final String ROWS = " FROM VALUES (1), (2), (4) AS t(x)";

  public static final List<SqlFunction> ALL =
      List.of(
          new SqlFunction(
              FitAggregate.NAME,
              FitArguments.PARAMETERS,
              new Help(
                  "a kernel density model of the group's `x`, a number, a time or an array of numbers."
                      + " `bandwidth` is a number, an array or a rule's name. It is NULL with no usable row, or"
                      + " rows that the rule cannot use.",
                  "round(pwl_kde_density(_FUNC_(x, 0.5), 2), 3)" + ROWS,
                  "0.302"),
              (arguments, settings) -> new FitArguments(arguments).resolve(limit())),
          new SqlFunction(
              MergeAggregate.NAME,
              Parameters.required("model"),
              new Help(
                  "the model of all the rows of the group's models, which have one kernel, bandwidth and geometry.",
                  "pwl_kde_info(_FUNC_(m)).rows FROM (SELECT pwl_kde_agg(x, 0.5) AS m"
                      + ROWS
                      + " GROUP BY x)",
                  "3"),
              (arguments, settings) ->
                  JavaAggregate.of(new MergeAggregate(limit()), arguments.inOrder())),
          at("pwl_kde_density", Score.DENSITY, "the model's density at `x`.", "0.302"),
          at(
              "pwl_kde_log_density",
              Score.LOG_DENSITY,
              "the natural logarithm of the model's density at `x`.",
              "-1.197"),
          at(
              "pwl_kde_cdf",
              Score.CDF,
              "the share of a 1-D model's mass that lies below `x`.",
              "0.492"),
          new SqlFunction(
              "pwl_kde_quantile",
              Parameters.required("model", "p"),
              new Help(
                  "an x whose exact cdf under a 1-D model is within the tolerance of `p`.",
                  "round(_FUNC_(pwl_kde_agg(x, 0.5), 0.5), 2)" + ROWS,
                  "2.03"),
              (arguments, settings) ->
                  new ModelCall("pwl_kde_quantile", new Questions.Quantile(), limit())
                      .on(arguments.get("model"), arguments.get("p"))),
          new SqlFunction(
              "pwl_kde_grid",
              Parameters.required("model").optional("n").named("dimensions"),
              new Help(
                  "an array of structs (x, density), at `n` points along each column, by default 200. With `dimensions => 2`, x is an array.",
                  "_FUNC_(pwl_kde_agg(x, 0.5), 5)[0].x" + ROWS,
                  "-0.5"),
              (arguments, settings) -> grid(arguments)),
          new SqlFunction(
              "pwl_kde_info",
              Parameters.required("model"),
              new Help(
                  "a struct of the model's rows, dimensions, kernel, bandwidth and algorithm.",
                  "_FUNC_(pwl_kde_agg(x)).kernel" + ROWS,
                  "gaussian"),
              (arguments, settings) ->
                  new ModelCall("pwl_kde_info", new Questions.Info(), limit())
                      .on(arguments.get("model"))));

  private KdeFunctions() {}

  private static long limit() {
    return KdeSettings.broadcastSize(SparkSession.active());
  }

  private static SqlFunction at(String name, Score score, String meaning, String result) {
    return new SqlFunction(
        name,
        Parameters.required("model", "x"),
        new Help(meaning, "round(_FUNC_(pwl_kde_agg(x, 0.5), 2), 3)" + ROWS, result),
        (arguments, settings) ->
            new ModelCall(
                    name, new Questions.At(score, PointArgument.of(arguments.get("x"))), limit())
                .on(arguments.get("model"), arguments.get("x")));
  }

  private static Expression grid(Arguments arguments) {
    Object dimensions =
        Objects.requireNonNullElse(arguments.constant("dimensions", DataTypes.IntegerType), 1);
    if (!List.of(1, 2).contains(dimensions)) {
      throw new IllegalArgumentException("dimensions must be 1 or 2, but is " + dimensions + ".");
    }
    return new ModelCall("pwl_kde_grid", new Questions.Grid((Integer) dimensions), limit())
        .on(
            arguments.get("model"),
            arguments.find("n").orElse(new Literal(DEFAULT_GRID_POINTS, DataTypes.LongType)));
  }
}
