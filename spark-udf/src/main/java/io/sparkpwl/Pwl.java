package io.sparkpwl;

import static org.apache.spark.sql.functions.call_function;
import static org.apache.spark.sql.functions.lit;

import io.sparkpwl.internal.catalog.AllFunctions;
import io.sparkpwl.internal.expressions.SqlFunctions;
import io.sparkpwl.internal.remote.RemoteFunctions;
import io.sparkpwl.internal.runtime.SparkVersions;
import io.sparkpwl.table.Table;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.SparkSession;

/**
 * The SQL functions as {@link Column} functions, and their registration in a running session.
 *
 * <p>The Column functions need a session that has {@link PwlExtensions} or was given to {@link
 * #register(SparkSession)}. "The tolerance" is the call's own, or else {@code spark.pwl.tolerance}:
 * an absolute error that holds for every double. "The relative bound" is min(1000 × tolerance,
 * 0.01), for results down to 1e-300. NULL gives NULL; NaN, or a scale that is not positive, gives
 * NaN. The cdf, the quantile and erf are monotone on a CPU.
 */
public final class Pwl {
  private Pwl() {}

  /**
   * Adds the SQL functions to this session alone, as temporary functions. They run as generated
   * code; a GPU, one table for a mixture, and persistent views and functions need {@link
   * PwlExtensions}.
   */
  public static void register(SparkSession spark) {
    SparkVersions.requireSupported();
    AllFunctions.ALL.forEach(function -> function.registerIn(spark));
    RemoteFunctions.ALL.forEach(function -> function.registerIn(spark));
  }

  /**
   * Adds a table to this session as the temporary SQL function {@code name(x)}, in place of any of
   * that name. {@link Table#withOutside} chooses what it gives outside its interval.
   */
  public static void register(SparkSession spark, String name, Table table) {
    SparkVersions.requireSupported();

    SqlFunctions.forTable(name, table).registerIn(spark);
  }

  /** The standard normal density, within the tolerance and the relative bound. */
  public static Column gauss(Column x) {
    return call_function("pwl_gauss", x);
  }

  /** The normal density, within tolerance / sd and the relative bound. */
  public static Column gauss(Column x, Column mean, Column sd) {
    return call_function("pwl_gauss", x, mean, sd);
  }

  /** As {@link #gauss(Column, Column, Column)}, with constants. */
  public static Column gauss(Column x, double mean, double sd) {
    return call_function("pwl_gauss", x, lit(mean), lit(sd));
  }

  /** As {@link #gauss(Column, Column, Column)}, with its own tolerance. */
  public static Column gauss(Column x, Column mean, Column sd, double tolerance) {
    return call_function("pwl_gauss", x, mean, sd, named("tolerance", tolerance));
  }

  /** As {@link #gauss(Column, double, double)}, with its own tolerance. */
  public static Column gauss(Column x, double mean, double sd, double tolerance) {
    return gauss(x, lit(mean), lit(sd), tolerance);
  }

  /** The standard Cauchy density, within the tolerance and the relative bound. */
  public static Column cauchy(Column x) {
    return call_function("pwl_cauchy", x);
  }

  /** The Cauchy density, within tolerance / gamma and the relative bound. */
  public static Column cauchy(Column x, Column x0, Column gamma) {
    return call_function("pwl_cauchy", x, x0, gamma);
  }

  /** As {@link #cauchy(Column, Column, Column)}, with constants. */
  public static Column cauchy(Column x, double x0, double gamma) {
    return call_function("pwl_cauchy", x, lit(x0), lit(gamma));
  }

  /** As {@link #cauchy(Column, Column, Column)}, with its own tolerance. */
  public static Column cauchy(Column x, Column x0, Column gamma, double tolerance) {
    return call_function("pwl_cauchy", x, x0, gamma, named("tolerance", tolerance));
  }

  /** As {@link #cauchy(Column, double, double)}, with its own tolerance. */
  public static Column cauchy(Column x, double x0, double gamma, double tolerance) {
    return cauchy(x, lit(x0), lit(gamma), tolerance);
  }

  /** The Bessel function J0, within the tolerance. */
  public static Column besselJ0(Column x) {
    return call_function("pwl_besselj0", x);
  }

  /** As {@link #besselJ0(Column)}, with its own tolerance. */
  public static Column besselJ0(Column x, double tolerance) {
    return call_function("pwl_besselj0", x, named("tolerance", tolerance));
  }

  /** The standard normal cdf, within the tolerance and the relative bound. */
  public static Column normCdf(Column x) {
    return call_function("pwl_norm_cdf", x);
  }

  /** The normal cdf, within the tolerance and the relative bound. */
  public static Column normCdf(Column x, Column mean, Column sd) {
    return call_function("pwl_norm_cdf", x, mean, sd);
  }

  /** As {@link #normCdf(Column, Column, Column)}, with constants. */
  public static Column normCdf(Column x, double mean, double sd) {
    return call_function("pwl_norm_cdf", x, lit(mean), lit(sd));
  }

  /** As {@link #normCdf(Column, Column, Column)}, with its own tolerance. */
  public static Column normCdf(Column x, Column mean, Column sd, double tolerance) {
    return call_function("pwl_norm_cdf", x, mean, sd, named("tolerance", tolerance));
  }

  /** As {@link #normCdf(Column, double, double)}, with its own tolerance. */
  public static Column normCdf(Column x, double mean, double sd, double tolerance) {
    return normCdf(x, lit(mean), lit(sd), tolerance);
  }

  /** The standard normal quantile, within the tolerance. */
  public static Column normPpf(Column p) {
    return call_function("pwl_norm_ppf", p);
  }

  /** The normal quantile, within tolerance × sd. */
  public static Column normPpf(Column p, Column mean, Column sd) {
    return call_function("pwl_norm_ppf", p, mean, sd);
  }

  /** As {@link #normPpf(Column, Column, Column)}, with constants. */
  public static Column normPpf(Column p, double mean, double sd) {
    return call_function("pwl_norm_ppf", p, lit(mean), lit(sd));
  }

  /** As {@link #normPpf(Column, Column, Column)}, with its own tolerance. */
  public static Column normPpf(Column p, Column mean, Column sd, double tolerance) {
    return call_function("pwl_norm_ppf", p, mean, sd, named("tolerance", tolerance));
  }

  /** As {@link #normPpf(Column, double, double)}, with its own tolerance. */
  public static Column normPpf(Column p, double mean, double sd, double tolerance) {
    return normPpf(p, lit(mean), lit(sd), tolerance);
  }

  /** The error function, within the tolerance. */
  public static Column erf(Column x) {
    return call_function("pwl_erf", x);
  }

  /** As {@link #erf(Column)}, with its own tolerance. */
  public static Column erf(Column x, double tolerance) {
    return call_function("pwl_erf", x, named("tolerance", tolerance));
  }

  /**
   * A deterministic expression of one numeric variable: within the tolerance where the variable is
   * in [lo, hi], and exact elsewhere and beside jumps and poles. The error is checked as {@link
   * io.sparkpwl.design.Designer} says.
   */
  public static Column approx(Column expression, double lo, double hi) {
    return call_function("pwl_approx", expression, lit(lo), lit(hi));
  }

  /** As {@link #approx(Column, double, double)}, with its own tolerance. */
  public static Column approx(Column expression, double lo, double hi, double tolerance) {
    return call_function("pwl_approx", expression, lit(lo), lit(hi), lit(tolerance));
  }

  /**
   * As {@link #approx(Column, double, double)}, within max(tolerance, rtol × |expression|). Either
   * may be 0.
   */
  public static Column approx(
      Column expression, double lo, double hi, double tolerance, double rtol) {
    return call_function("pwl_approx", expression, lit(lo), lit(hi), lit(tolerance), lit(rtol));
  }

  /**
   * As {@code numpy.interp}, for array columns: exact at the knots, and to rounding between them.
   * The knots are sorted, and one that repeats is a step. They and x are numbers, or else dates or
   * timestamps.
   */
  public static Column interp(Column x, Column knots, Column values) {
    return call_function("pwl_interp", x, knots, values);
  }

  /** As {@link #interp(Column, Column, Column)}, indexed once. */
  public static Column interp(Column x, double[] knots, double[] values) {
    return call_function("pwl_interp", x, lit(knots), lit(values));
  }

  /** The table's value, within the table's own tolerance of the function it was designed for. */
  public static Column eval(Column x, Table table) {
    return call_function("pwl_eval", x, lit(table.toBytes()));
  }

  /** As {@link #eval(Column, Table)}, for a column that holds tables in their binary form. */
  public static Column eval(Column x, Column table) {
    return call_function("pwl_eval", x, table);
  }

  /** A struct that describes the table of a built-in, such as {@code "pwl_gauss"}. */
  public static Column info(String function) {
    return call_function("pwl_info", lit(function));
  }

  /** As {@link #info(String)}, for the table at this tolerance. */
  public static Column info(String function, double tolerance) {
    return call_function("pwl_info", lit(function), named("tolerance", tolerance));
  }

  /** An aggregate: a density model of a number, a time or an array, with Scott's bandwidth. */
  public static Column kdeAgg(Column x) {
    return call_function("pwl_kde_agg", x);
  }

  /**
   * As {@link #kdeAgg(Column)}, with the SQL function's other arguments by their names, as in
   * {@code Map.of("lower_bounds", 0, "weight", col("w"))}.
   *
   * @param options Columns, numbers, strings, booleans or arrays of doubles
   */
  public static Column kdeAgg(Column x, Map<String, ?> options) {
    Stream<Column> others =
        new TreeMap<>(options)
            .entrySet().stream().map(option -> named(option.getKey(), option.getValue()));
    return call_function("pwl_kde_agg", Stream.concat(Stream.of(x), others).toArray(Column[]::new));
  }

  /**
   * An aggregate: the model of all the models' rows. They have one kernel, bandwidth and geometry.
   */
  public static Column kdeMergeAgg(Column model) {
    return call_function("pwl_kde_merge_agg", model);
  }

  /** The model's density at x. */
  public static Column kdeDensity(Column model, Column x) {
    return call_function("pwl_kde_density", model, x);
  }

  /** The natural logarithm of the model's density at x. */
  public static Column kdeLogDensity(Column model, Column x) {
    return call_function("pwl_kde_log_density", model, x);
  }

  /** The share of a 1-D model's mass that lies below x. */
  public static Column kdeCdf(Column model, Column x) {
    return call_function("pwl_kde_cdf", model, x);
  }

  /** An x whose exact cdf under a 1-D model is within the tolerance of p. */
  public static Column kdeQuantile(Column model, Column p) {
    return call_function("pwl_kde_quantile", model, p);
  }

  /** A 1-D model's curve, as an array of n structs (x, density). */
  public static Column kdeGrid(Column model, int n) {
    return call_function("pwl_kde_grid", model, lit(n));
  }

  /** As {@link #kdeGrid(Column, int)}, for a model of 1 or 2 dimensions. With 2, x is an array. */
  public static Column kdeGrid(Column model, int n, int dimensions) {
    return call_function("pwl_kde_grid", model, lit(n), named("dimensions", dimensions));
  }

  /** A struct of the model's rows, dimensions, kernel, bandwidth and algorithm. */
  public static Column kdeInfo(Column model) {
    return call_function("pwl_kde_info", model);
  }

  private static Column named(String parameter, Object value) {
    return call_function(RemoteFunctions.NAMED, lit(parameter), lit(value));
  }
}
