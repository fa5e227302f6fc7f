package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.expressions.SqlFunction.Help;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.BuiltInFunction;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;

/** The list of spark-pwl's SQL functions. */
public final class SqlFunctions {
  private static final String TOLERANCE = "tolerance";

  private static final SqlFunction APPROX =
      new SqlFunction(
          ApproxCall.NAME,
          Parameters.required("expr", "lo", "hi").optional(TOLERANCE).optional("rtol"),
          new Help(
              "`expr`, a deterministic expression of one numeric variable: from a table, within"
                  + " max(tolerance, rtol * |expr|), where the variable is in [lo, hi], and as it is"
                  + " elsewhere and beside jumps and poles. With `rtol` alone, `tolerance` is 0.",
              "round(_FUNC_(sin(x) * exp(-x / 3), 0, 10), 4) FROM VALUES (2.0D) AS t(x)",
              "0.4668"),
          Approximation::resolve);

  private static final SqlFunction INTERP =
      new SqlFunction(
          TableSource.ARRAYS.sqlName,
          Parameters.required("x", "knots", "values"),
          new Help(
              "the linear interpolation of `values` at sorted `knots`, and the first"
                  + " or last value beyond them. A repeated knot is a step. `x` and `knots` are numbers, or else dates or timestamps.",
              "_FUNC_(2.5, array(1, 2, 3), array(10, 20, 40))",
              "30.0"),
          (arguments, settings) -> interp(arguments));

  private static final SqlFunction EVAL =
      new SqlFunction(
          TableSource.BYTES.sqlName,
          Parameters.required("x", "table"),
          new Help(
              "the value of a designed table, given in its binary form.",
              "_FUNC_(0.25, X'%s')"
                  .formatted(
                      HexFormat.of().formatHex(Table.uniform(0, 1, new double[] {0, 8}).toBytes())),
              "2.0"),
          (arguments, settings) -> TableSource.BYTES.resolve(arguments.inOrder()));

  private static final SqlFunction INFO =
      new SqlFunction(
          InfoCall.NAME,
          Parameters.required("name").named(TOLERANCE),
          new Help(
              "a struct that describes a built-in's table at the tolerance, a table"
                  + " in its binary form, or that of a `pwl_approx` call.",
              "_FUNC_('pwl_gauss').hi",
              "16.0"),
          (arguments, settings) ->
              InfoCall.resolve(arguments.get("name"), () -> tolerance(arguments, settings)));

  public static final List<SqlFunction> ALL =
      Stream.of(
              Arrays.stream(BuiltIn.values())
                  .map(function -> builtIn(function.sqlName(), function)),
              Stream.of(builtIn("pwl_norm_pdf", BuiltIn.GAUSS)),
              DistributionFunction.ALL.stream()
                  .map(function -> builtIn(function.sqlName(), function)),
              Stream.of(APPROX, INTERP, EVAL, INFO))
          .flatMap(Function.identity())
          .toList();

  private SqlFunctions() {}

  /** A function of one argument that evaluates a user's table. */
  public static SqlFunction forTable(String name, Table table) {
    if (name.isBlank()) {
      throw new IllegalArgumentException("The function's name must not be blank.");
    }
    FixedTableCall.Spec spec = new FixedTableCall.Spec(name, "", table);
    return new SqlFunction(
        name,
        Parameters.required("x"),
        new Help("the value of a table with " + table + ".", "", ""),
        (arguments, settings) -> spec.on(arguments.get("x")));
  }

  private static Expression interp(Arguments arguments) {
    List<Expression> axis = TimeAxis.asNumbers(arguments.get("x"), arguments.get("knots"));
    return TableSource.ARRAYS.resolve(List.of(axis.get(0), axis.get(1), arguments.get("values")));
  }

  private static SqlFunction builtIn(String name, BuiltInFunction function) {
    BuiltInFunction.Help help = function.help();
    String[] names = function.parameters().toArray(String[]::new);
    int required = 1 + function.shapes();
    Parameters standard = Parameters.required(Arrays.copyOf(names, required)).named(TOLERANCE);
    return new SqlFunction(
        name,
        required == names.length
            ? standard
            : function instanceof BuiltIn
                ? standard.optional(names[required], names[required + 1])
                : standard.optional(names[required]).optional(names[required + 1]),
        new Help(
            "%s, within the tolerance%s%s. That is `spark.pwl.tolerance` unless it is given."
                .formatted(
                    help.meaning(),
                    scaling(function.scaling()),
                    function instanceof BuiltIn ? "" : ", and relative for standard values over 1"),
            "round(_FUNC_(%s), 4)".formatted(help.exampleArguments()),
            help.exampleResult()),
        (arguments, settings) ->
            BuiltInCall.resolve(function, arguments, tolerance(arguments, settings)));
  }

  private static double tolerance(Arguments arguments, Settings settings) {
    double tolerance = arguments.constantNumber(TOLERANCE).orElseGet(settings::tolerance);
    if (!(tolerance > 0 && Double.isFinite(tolerance))) {
      throw new IllegalArgumentException(
          "The tolerance must be a positive number, such as 1e-6, but is %s.".formatted(tolerance));
    }
    return tolerance;
  }

  private static String scaling(Scaling scaling) {
    return switch (scaling) {
      case DENSITY -> " divided by the scale";
      case QUANTILE -> " times the scale";
      case PLAIN, LOG_DENSITY, CDF -> "";
    };
  }
}
