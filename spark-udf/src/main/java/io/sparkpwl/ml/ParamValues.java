package io.sparkpwl.ml;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.fit.FitRequest;
import io.sparkpwl.internal.fit.SpaceRequest;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.score.OutputColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction1;

/** The params' defaults and allowed values, and what they come to. */
final class ParamValues {
  // The first of each is the default.
  static final List<String> KERNELS = DensityKernel.names();
  static final List<String> RULES = BandwidthRule.names();
  static final List<String> COVARIANCES = List.of("diagonal", "full");
  static final List<String> WEIGHT_TYPES = List.of("reliability", "frequency");
  static final List<String> INVALID_HANDLINGS = List.of("error", "skip");

  private ParamValues() {}

  static void setDefaults(KernelDensityParams params) {
    params.setDefault(params.kernel(), KERNELS.get(0));
    params.setDefault(params.bandwidthRule(), RULES.get(0));
    params.setDefault(params.geographic(), false);
    params.setDefault(params.covariance(), COVARIANCES.get(0));
    params.setDefault(params.weightType(), WEIGHT_TYPES.get(0));
    params.setDefault(params.handleInvalid(), INVALID_HANDLINGS.get(0));
    params.setDefault(params.tolerance(), DensityOptions.DEFAULT_TOLERANCE);
    params.setDefault(params.leaveOneOut(), false);
    params.setDefault(params.densityCol(), "density");
    params.setDefault(params.logDensityCol(), "log_density");
  }

  static Param<String> choice(Params owner, String name, String doc, List<String> choices) {
    String allowed = "one of " + String.join(", ", choices);
    return new Param<>(
        owner,
        name,
        doc + ": " + allowed,
        new Check<>(
            name, allowed, value -> choices.stream().anyMatch(c -> c.equalsIgnoreCase(value))));
  }

  static DoubleParam tolerance(Params owner) {
    String allowed = "from %s to %s".formatted(SumSpec.MIN_TOLERANCE, SumSpec.MAX_TOLERANCE);
    return new DoubleParam(
        owner,
        "tolerance",
        "the relative error of a density, " + allowed,
        new Check<>(
            "tolerance",
            allowed,
            value ->
                (Double) value >= SumSpec.MIN_TOLERANCE
                    && (Double) value <= SumSpec.MAX_TOLERANCE));
  }

  private interface Test<T> extends Serializable {
    boolean allows(T value);
  }

  /** A validator that throws, since Spark's own message does not say what is allowed. */
  @SuppressWarnings("serial")
  private static final class Check<T> extends AbstractFunction1<T, Object> implements Serializable {
    private final String name;
    private final String allowed;
    private final Test<T> test;

    Check(String name, String allowed, Test<T> test) {
      this.name = name;
      this.allowed = allowed;
      this.test = test;
    }

    @Override
    public Object apply(T value) {
      if (!test.allows(value)) {
        throw new IllegalArgumentException(
            "%s must be %s, but is '%s'.".formatted(name, allowed, value));
      }
      return true;
    }
  }

  static FitRequest request(KernelDensityParams params) {
    return new FitRequest(
        inputs(params),
        new DensityOptions(
            DensityKernel.named(params.getKernel()),
            bandwidth(params),
            BandwidthRule.valueOf(params.getBandwidthRule().toUpperCase(Locale.ROOT)),
            params.getWeightType().equalsIgnoreCase("frequency"),
            params.getTolerance(),
            params.getLeaveOneOut(),
            Space.PLAIN,
            params.getCovariance().equalsIgnoreCase("full")),
        space(params),
        params.getHandleInvalid().equalsIgnoreCase("skip"));
  }

  static InputColumns inputs(KernelDensityParams params) {
    String vector = column(params, params.featuresCol());
    List<String> columns =
        params.isDefined(params.inputCols()) ? List.of(params.getInputCols()) : List.of();
    if (columns.isEmpty() == (vector == null)) {
      throw new IllegalArgumentException(
          "Set either inputCols, to numeric columns, or featuresCol, to one vector column; %s set."
              .formatted(vector == null ? "neither is" : "both are"));
    }
    return new InputColumns(
        vector == null ? columns : List.of(vector),
        vector != null,
        column(params, params.weightCol()),
        groupCols(params));
  }

  private static List<String> groupCols(KernelDensityParams params) {
    String one = column(params, params.groupCol());
    List<String> several =
        params.isDefined(params.groupCols()) ? List.of(params.getGroupCols()) : List.of();
    if (one != null && !several.isEmpty()) {
      throw new IllegalArgumentException("groupCol and groupCols are both set. Unset one of them.");
    }
    return one == null ? several : List.of(one);
  }

  static OutputColumns outputs(KernelDensityParams params) {
    String cdf = column(params, params.cdfCol());
    return new OutputColumns(
        params.getDensityCol(), params.getLogDensityCol(), cdf == null ? "" : cdf);
  }

  /** The values that a fitted model cannot change. */
  static List<Object> fixedByFit(KernelDensityParams params) {
    return List.of(
        params.getKernel(),
        bandwidth(params),
        params.getBandwidthRule(),
        params.getWeightType(),
        params.getTolerance(),
        params.getCovariance(),
        space(params));
  }

  private static List<Double> bandwidth(KernelDensityParams params) {
    if (!params.isDefined(params.bandwidth())) {
      return List.of();
    }
    if (params.getBandwidth().length == 0) {
      throw new IllegalArgumentException(
          "bandwidth is empty. Give one value or one for each column, or unset it.");
    }
    return numbers(params, params.bandwidth());
  }

  private static SpaceRequest space(KernelDensityParams params) {
    return new SpaceRequest(
        numbers(params, params.lowerBounds()),
        numbers(params, params.upperBounds()),
        numbers(params, params.periods()),
        params.getGeographic());
  }

  private static List<Double> numbers(Params params, DoubleArrayParam param) {
    return params.isDefined(param)
        ? Arrays.stream(params.getOrDefault(param)).boxed().toList()
        : List.of();
  }

  private static @Nullable String column(Params params, Param<String> param) {
    String name = params.isDefined(param) ? params.getOrDefault(param) : null;
    return name == null || name.isEmpty() ? null : name;
  }
}
