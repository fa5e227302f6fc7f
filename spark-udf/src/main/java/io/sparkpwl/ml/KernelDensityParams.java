package io.sparkpwl.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The params of {@link KernelDensity} and {@link KernelDensityModel}; not for others to implement.
 * A column name is literal; if no column has it, {@code s.a} is the field a of the struct s.
 */
public interface KernelDensityParams extends Params {
  /**
   * The numeric columns; a DATE counts in days and a TIMESTAMP in seconds. Set this or {@link
   * #featuresCol}.
   */
  default StringArrayParam inputCols() {
    return new StringArrayParam(this, "inputCols", "numeric columns; set this or featuresCol");
  }

  /** One vector or numeric array column. Set this or {@link #inputCols}. */
  default Param<String> featuresCol() {
    return new Param<>(this, "featuresCol", "a vector column; set this or inputCols");
  }

  /**
   * {@code gaussian} (the default), {@code tophat}, {@code epanechnikov}, {@code exponential},
   * {@code linear}, {@code cosine} or {@code quartic} (also {@code biweight}), which are radial; or
   * {@code cauchy}, a product over columns.
   */
  default Param<String> kernel() {
    return ParamValues.choice(this, "kernel", "the kernel", ParamValues.KERNELS);
  }

  /**
   * One value, or one for each column, in the data's units: the Gaussian's standard deviation, a
   * compact kernel's radius, the exponential's scale or Cauchy's γ. Unset, the rule decides.
   */
  default DoubleArrayParam bandwidth() {
    return new DoubleArrayParam(
        this, "bandwidth", "one value or one per column, in the data's units; overrides the rule");
  }

  /**
   * {@code scott} (the default), sd × n^(−1/(d+4)), or {@code silverman}, sd ×
   * (n(d+2)/4)^(−1/(d+4)), for each column. The kernel is scaled to that standard deviation; for
   * Cauchy it is γ. {@code sj} is Sheather and Jones's rule, for one column, and {@code cv} the
   * multiple of Scott's bandwidths with the best leave-one-out likelihood.
   */
  default Param<String> bandwidthRule() {
    return ParamValues.choice(
        this, "bandwidthRule", "the rule when bandwidth is unset", ParamValues.RULES);
  }

  /**
   * One for each column, or −infinity for none. Samples are mirrored in it, and the density is 0
   * below.
   */
  default DoubleArrayParam lowerBounds() {
    return new DoubleArrayParam(this, "lowerBounds", "one per column, or -Infinity for none");
  }

  /**
   * One for each column, or infinity for none. Samples are mirrored in it, and the density is 0
   * above.
   */
  default DoubleArrayParam upperBounds() {
    return new DoubleArrayParam(this, "upperBounds", "one per column, or Infinity for none");
  }

  /**
   * One for each column, or 0 for none: the length after which it repeats, such as 24 for hours.
   */
  default DoubleArrayParam periods() {
    return new DoubleArrayParam(this, "periods", "one per column, or 0 for none");
  }

  /**
   * Whether the columns are longitude and latitude in degrees. The bandwidth is then in km, and the
   * density per km².
   */
  default BooleanParam geographic() {
    return new BooleanParam(
        this, "geographic", "the columns are longitude and latitude, in degrees");
  }

  /**
   * {@code diagonal} (the default), or {@code full} for a rule to scale the rows' covariance, as
   * SciPy's does.
   */
  default Param<String> covariance() {
    return ParamValues.choice(this, "covariance", "what a rule scales", ParamValues.COVARIANCES);
  }

  /** A numeric column of weights that are not negative. Unset, every row has weight 1. */
  default Param<String> weightCol() {
    return new Param<>(this, "weightCol", "a column of weights that are not negative");
  }

  /**
   * {@code reliability} (the default), for which a rule's n is the effective sample size; or {@code
   * frequency}, for counts that stand for repeated rows.
   */
  default Param<String> weightType() {
    return ParamValues.choice(this, "weightType", "what weights mean", ParamValues.WEIGHT_TYPES);
  }

  /** A column with one density for each value, NULL included. An unseen value scores NULL. */
  default Param<String> groupCol() {
    return new Param<>(this, "groupCol", "a column with one density for each value");
  }

  /** Several columns with one density for each combination of values, in place of groupCol. */
  default StringArrayParam groupCols() {
    return new StringArrayParam(this, "groupCols", "columns with one density for each combination");
  }

  /** {@code error} (the default) or {@code skip}, for a group that cannot be fitted. */
  default Param<String> handleInvalid() {
    return ParamValues.choice(
        this, "handleInvalid", "for a group that cannot be fitted", ParamValues.INVALID_HANDLINGS);
  }

  /** The relative error of a density, from 1e-9 to 0.1; by default 1e-4. */
  default DoubleParam tolerance() {
    return ParamValues.tolerance(this);
  }

  /** Whether the scored rows are training rows, each to be scored without itself. */
  default BooleanParam leaveOneOut() {
    return new BooleanParam(this, "leaveOneOut", "score training rows without their own weight");
  }

  /** The density's column, by default {@code density}; empty for none. */
  default Param<String> densityCol() {
    return new Param<>(this, "densityCol", "the output column of the density; empty for none");
  }

  /** The natural logarithm's column, by default {@code log_density}; empty for none. */
  default Param<String> logDensityCol() {
    return new Param<>(this, "logDensityCol", "the output column of its logarithm; empty for none");
  }

  /** In one dimension, a column for the cdf, which is within the tolerance, absolute. */
  default Param<String> cdfCol() {
    return new Param<>(this, "cdfCol", "the output column of the cdf, in one dimension");
  }

  default String[] getInputCols() {
    return getOrDefault(inputCols());
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  default String getKernel() {
    return getOrDefault(kernel());
  }

  default double[] getBandwidth() {
    return getOrDefault(bandwidth());
  }

  default String getBandwidthRule() {
    return getOrDefault(bandwidthRule());
  }

  default double[] getLowerBounds() {
    return getOrDefault(lowerBounds());
  }

  default double[] getUpperBounds() {
    return getOrDefault(upperBounds());
  }

  default double[] getPeriods() {
    return getOrDefault(periods());
  }

  default boolean getGeographic() {
    return (Boolean) getOrDefault(geographic());
  }

  default String getCovariance() {
    return getOrDefault(covariance());
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  default String getWeightType() {
    return getOrDefault(weightType());
  }

  default String getGroupCol() {
    return getOrDefault(groupCol());
  }

  default String[] getGroupCols() {
    return getOrDefault(groupCols());
  }

  default String getHandleInvalid() {
    return getOrDefault(handleInvalid());
  }

  default double getTolerance() {
    return (Double) getOrDefault(tolerance());
  }

  default boolean getLeaveOneOut() {
    return (Boolean) getOrDefault(leaveOneOut());
  }

  default String getDensityCol() {
    return getOrDefault(densityCol());
  }

  default String getLogDensityCol() {
    return getOrDefault(logDensityCol());
  }

  default String getCdfCol() {
    return getOrDefault(cdfCol());
  }
}
