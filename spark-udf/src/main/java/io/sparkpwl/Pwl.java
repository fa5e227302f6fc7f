package io.sparkpwl;

import static org.apache.spark.sql.functions.call_function;
import static org.apache.spark.sql.functions.lit;

import io.sparkpwl.internal.catalog.AllFunctions;
import io.sparkpwl.internal.expressions.SqlFunctions;
import io.sparkpwl.internal.remote.RemoteFunctions;
import io.sparkpwl.internal.runtime.SparkVersions;
import io.sparkpwl.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
 *
 * <p>A distribution's function takes x and its shapes, and then {@code more}: perhaps the location
 * and the scale, and after those perhaps the tolerance, which among Columns is {@link #tolerance}.
 * In the standard form its result is within tolerance × max(1, |exact|).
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

  /** The normal distribution's density. */
  public static Column normPdf(Column x, Column... more) {
    return call("pwl_norm_pdf", more, x);
  }

  /** The same, with constants. */
  public static Column normPdf(Column x, double mean, double sd, double... more) {
    return call("pwl_norm_pdf", more, x, mean, sd);
  }

  /** The normal distribution's log density. */
  public static Column normLogpdf(Column x, Column... more) {
    return call("pwl_norm_logpdf", more, x);
  }

  /** The same, with constants. */
  public static Column normLogpdf(Column x, double mean, double sd, double... more) {
    return call("pwl_norm_logpdf", more, x, mean, sd);
  }

  /** The normal distribution's probability above x. */
  public static Column normSf(Column x, Column... more) {
    return call("pwl_norm_sf", more, x);
  }

  /** The same, with constants. */
  public static Column normSf(Column x, double mean, double sd, double... more) {
    return call("pwl_norm_sf", more, x, mean, sd);
  }

  /** The normal distribution's x with probability p above it. */
  public static Column normIsf(Column p, Column... more) {
    return call("pwl_norm_isf", more, p);
  }

  /** The same, with constants. */
  public static Column normIsf(Column p, double mean, double sd, double... more) {
    return call("pwl_norm_isf", more, p, mean, sd);
  }

  /** The normal distribution's log probability below x. */
  public static Column normLogcdf(Column x, Column... more) {
    return call("pwl_norm_logcdf", more, x);
  }

  /** The same, with constants. */
  public static Column normLogcdf(Column x, double mean, double sd, double... more) {
    return call("pwl_norm_logcdf", more, x, mean, sd);
  }

  /** The normal distribution's log probability above x. */
  public static Column normLogsf(Column x, Column... more) {
    return call("pwl_norm_logsf", more, x);
  }

  /** The same, with constants. */
  public static Column normLogsf(Column x, double mean, double sd, double... more) {
    return call("pwl_norm_logsf", more, x, mean, sd);
  }

  /** The Student's t distribution's density. */
  public static Column tPdf(Column x, Column df, Column... more) {
    return call("pwl_t_pdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column tPdf(Column x, double df, double... more) {
    return call("pwl_t_pdf", more, x, df);
  }

  /** The Student's t distribution's log density. */
  public static Column tLogpdf(Column x, Column df, Column... more) {
    return call("pwl_t_logpdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column tLogpdf(Column x, double df, double... more) {
    return call("pwl_t_logpdf", more, x, df);
  }

  /** The Student's t distribution's probability below x. */
  public static Column tCdf(Column x, Column df, Column... more) {
    return call("pwl_t_cdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column tCdf(Column x, double df, double... more) {
    return call("pwl_t_cdf", more, x, df);
  }

  /** The Student's t distribution's probability above x. */
  public static Column tSf(Column x, Column df, Column... more) {
    return call("pwl_t_sf", more, x, df);
  }

  /** The same, with constants. */
  public static Column tSf(Column x, double df, double... more) {
    return call("pwl_t_sf", more, x, df);
  }

  /** The Student's t distribution's x with probability p below it. */
  public static Column tPpf(Column p, Column df, Column... more) {
    return call("pwl_t_ppf", more, p, df);
  }

  /** The same, with constants. */
  public static Column tPpf(Column p, double df, double... more) {
    return call("pwl_t_ppf", more, p, df);
  }

  /** The Student's t distribution's x with probability p above it. */
  public static Column tIsf(Column p, Column df, Column... more) {
    return call("pwl_t_isf", more, p, df);
  }

  /** The same, with constants. */
  public static Column tIsf(Column p, double df, double... more) {
    return call("pwl_t_isf", more, p, df);
  }

  /** The chi-square distribution's density. */
  public static Column chi2Pdf(Column x, Column df, Column... more) {
    return call("pwl_chi2_pdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column chi2Pdf(Column x, double df, double... more) {
    return call("pwl_chi2_pdf", more, x, df);
  }

  /** The chi-square distribution's log density. */
  public static Column chi2Logpdf(Column x, Column df, Column... more) {
    return call("pwl_chi2_logpdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column chi2Logpdf(Column x, double df, double... more) {
    return call("pwl_chi2_logpdf", more, x, df);
  }

  /** The chi-square distribution's probability below x. */
  public static Column chi2Cdf(Column x, Column df, Column... more) {
    return call("pwl_chi2_cdf", more, x, df);
  }

  /** The same, with constants. */
  public static Column chi2Cdf(Column x, double df, double... more) {
    return call("pwl_chi2_cdf", more, x, df);
  }

  /** The chi-square distribution's probability above x. */
  public static Column chi2Sf(Column x, Column df, Column... more) {
    return call("pwl_chi2_sf", more, x, df);
  }

  /** The same, with constants. */
  public static Column chi2Sf(Column x, double df, double... more) {
    return call("pwl_chi2_sf", more, x, df);
  }

  /** The chi-square distribution's x with probability p below it. */
  public static Column chi2Ppf(Column p, Column df, Column... more) {
    return call("pwl_chi2_ppf", more, p, df);
  }

  /** The same, with constants. */
  public static Column chi2Ppf(Column p, double df, double... more) {
    return call("pwl_chi2_ppf", more, p, df);
  }

  /** The chi-square distribution's x with probability p above it. */
  public static Column chi2Isf(Column p, Column df, Column... more) {
    return call("pwl_chi2_isf", more, p, df);
  }

  /** The same, with constants. */
  public static Column chi2Isf(Column p, double df, double... more) {
    return call("pwl_chi2_isf", more, p, df);
  }

  /** The F distribution's density. */
  public static Column fPdf(Column x, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_pdf", more, x, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fPdf(Column x, double dfn, double dfd, double... more) {
    return call("pwl_f_pdf", more, x, dfn, dfd);
  }

  /** The F distribution's log density. */
  public static Column fLogpdf(Column x, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_logpdf", more, x, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fLogpdf(Column x, double dfn, double dfd, double... more) {
    return call("pwl_f_logpdf", more, x, dfn, dfd);
  }

  /** The F distribution's probability below x. */
  public static Column fCdf(Column x, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_cdf", more, x, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fCdf(Column x, double dfn, double dfd, double... more) {
    return call("pwl_f_cdf", more, x, dfn, dfd);
  }

  /** The F distribution's probability above x. */
  public static Column fSf(Column x, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_sf", more, x, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fSf(Column x, double dfn, double dfd, double... more) {
    return call("pwl_f_sf", more, x, dfn, dfd);
  }

  /** The F distribution's x with probability p below it. */
  public static Column fPpf(Column p, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_ppf", more, p, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fPpf(Column p, double dfn, double dfd, double... more) {
    return call("pwl_f_ppf", more, p, dfn, dfd);
  }

  /** The F distribution's x with probability p above it. */
  public static Column fIsf(Column p, Column dfn, Column dfd, Column... more) {
    return call("pwl_f_isf", more, p, dfn, dfd);
  }

  /** The same, with constants. */
  public static Column fIsf(Column p, double dfn, double dfd, double... more) {
    return call("pwl_f_isf", more, p, dfn, dfd);
  }

  /** The gamma distribution's density. */
  public static Column gammaPdf(Column x, Column a, Column... more) {
    return call("pwl_gamma_pdf", more, x, a);
  }

  /** The same, with constants. */
  public static Column gammaPdf(Column x, double a, double... more) {
    return call("pwl_gamma_pdf", more, x, a);
  }

  /** The gamma distribution's log density. */
  public static Column gammaLogpdf(Column x, Column a, Column... more) {
    return call("pwl_gamma_logpdf", more, x, a);
  }

  /** The same, with constants. */
  public static Column gammaLogpdf(Column x, double a, double... more) {
    return call("pwl_gamma_logpdf", more, x, a);
  }

  /** The gamma distribution's probability below x. */
  public static Column gammaCdf(Column x, Column a, Column... more) {
    return call("pwl_gamma_cdf", more, x, a);
  }

  /** The same, with constants. */
  public static Column gammaCdf(Column x, double a, double... more) {
    return call("pwl_gamma_cdf", more, x, a);
  }

  /** The gamma distribution's probability above x. */
  public static Column gammaSf(Column x, Column a, Column... more) {
    return call("pwl_gamma_sf", more, x, a);
  }

  /** The same, with constants. */
  public static Column gammaSf(Column x, double a, double... more) {
    return call("pwl_gamma_sf", more, x, a);
  }

  /** The gamma distribution's x with probability p below it. */
  public static Column gammaPpf(Column p, Column a, Column... more) {
    return call("pwl_gamma_ppf", more, p, a);
  }

  /** The same, with constants. */
  public static Column gammaPpf(Column p, double a, double... more) {
    return call("pwl_gamma_ppf", more, p, a);
  }

  /** The gamma distribution's x with probability p above it. */
  public static Column gammaIsf(Column p, Column a, Column... more) {
    return call("pwl_gamma_isf", more, p, a);
  }

  /** The same, with constants. */
  public static Column gammaIsf(Column p, double a, double... more) {
    return call("pwl_gamma_isf", more, p, a);
  }

  /** The beta distribution's density. */
  public static Column betaPdf(Column x, Column a, Column b, Column... more) {
    return call("pwl_beta_pdf", more, x, a, b);
  }

  /** The same, with constants. */
  public static Column betaPdf(Column x, double a, double b, double... more) {
    return call("pwl_beta_pdf", more, x, a, b);
  }

  /** The beta distribution's log density. */
  public static Column betaLogpdf(Column x, Column a, Column b, Column... more) {
    return call("pwl_beta_logpdf", more, x, a, b);
  }

  /** The same, with constants. */
  public static Column betaLogpdf(Column x, double a, double b, double... more) {
    return call("pwl_beta_logpdf", more, x, a, b);
  }

  /** The beta distribution's probability below x. */
  public static Column betaCdf(Column x, Column a, Column b, Column... more) {
    return call("pwl_beta_cdf", more, x, a, b);
  }

  /** The same, with constants. */
  public static Column betaCdf(Column x, double a, double b, double... more) {
    return call("pwl_beta_cdf", more, x, a, b);
  }

  /** The beta distribution's probability above x. */
  public static Column betaSf(Column x, Column a, Column b, Column... more) {
    return call("pwl_beta_sf", more, x, a, b);
  }

  /** The same, with constants. */
  public static Column betaSf(Column x, double a, double b, double... more) {
    return call("pwl_beta_sf", more, x, a, b);
  }

  /** The beta distribution's x with probability p below it. */
  public static Column betaPpf(Column p, Column a, Column b, Column... more) {
    return call("pwl_beta_ppf", more, p, a, b);
  }

  /** The same, with constants. */
  public static Column betaPpf(Column p, double a, double b, double... more) {
    return call("pwl_beta_ppf", more, p, a, b);
  }

  /** The beta distribution's x with probability p above it. */
  public static Column betaIsf(Column p, Column a, Column b, Column... more) {
    return call("pwl_beta_isf", more, p, a, b);
  }

  /** The same, with constants. */
  public static Column betaIsf(Column p, double a, double b, double... more) {
    return call("pwl_beta_isf", more, p, a, b);
  }

  /** A distribution's own tolerance, as the last of its Columns. */
  public static Column tolerance(double tolerance) {
    return named("tolerance", tolerance);
  }

  private static Column call(String function, Column[] more, Column... required) {
    return call_function(
        function, Stream.concat(Stream.of(required), Stream.of(more)).toArray(Column[]::new));
  }

  /** A number after the location and the scale is the tolerance. */
  private static Column call(String function, double[] more, Column x, double... required) {
    List<Column> arguments = new ArrayList<>(List.of(x));
    Arrays.stream(required).forEach(value -> arguments.add(lit(value)));
    for (int i = 0; i < more.length; i++) {
      arguments.add(
          i == 2 || (more.length == 1 && function.startsWith("pwl_norm"))
              ? tolerance(more[i])
              : lit(more[i]));
    }
    return call_function(function, arguments.toArray(Column[]::new));
  }

  private static Column named(String parameter, Object value) {
    return call_function(RemoteFunctions.NAMED, lit(parameter), lit(value));
  }
}
