package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.BuiltInFunction;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** {@code pwl_<family>_<statistic>}. */
public record DistributionFunction(Family family, Statistic statistic) implements BuiltInFunction {
  /** Those that are not among the {@link BuiltIn}s already. */
  public static final List<DistributionFunction> ALL =
      Arrays.stream(Family.values())
          .flatMap(
              family ->
                  Arrays.stream(Statistic.values())
                      .map(statistic -> new DistributionFunction(family, statistic)))
          .filter(
              f ->
                  f.family == Family.NORM
                      ? !Set.of(Statistic.PDF, Statistic.CDF, Statistic.PPF).contains(f.statistic)
                      : !f.statistic.isLogOfTail())
          .toList();

  /** The formulas are no better than this, nor than the next times their largest shape. */
  private static final double LEAST_TOLERANCE = 1e-10;

  private static final double ERROR_PER_SHAPE = 5e-16;

  private static final double LOG_SQRT_2_PI = Math.log(2 * Math.PI) / 2;

  @Override
  public String sqlName() {
    return "pwl_%s_%s".formatted(family.label(), statistic.label());
  }

  @Override
  public List<String> parameters() {
    return Stream.of(
            List.of(scaling() == Scaling.QUANTILE ? "p" : "x"),
            family.shapes(),
            family.locationAndScale())
        .flatMap(List::stream)
        .toList();
  }

  @Override
  public Help help() {
    double[] shapes = Arrays.copyOf(new double[] {2, 5}, shapes());
    String arguments = List.of("0.25", "0.25, 2", "0.25, 2, 5").get(shapes.length);
    BigDecimal result = BigDecimal.valueOf(formula(shapes).exact(0.25, 0, 1));
    return new Help(
        "the %s distribution's %s".formatted(family.title(), statistic.meaning),
        arguments,
        result.setScale(4, RoundingMode.HALF_UP).stripTrailingZeros().toPlainString());
  }

  @Override
  public Scaling scaling() {
    return statistic.scaling;
  }

  @Override
  public Support indexedBy() {
    return scaling() == Scaling.QUANTILE ? Support.UNIT : family.support();
  }

  /** Whether its formula is cheaper than a lookup. */
  public boolean isNormalLogDensity() {
    return family == Family.NORM && statistic == Statistic.LOGPDF;
  }

  /** In the standard form. Generated code calls it. */
  public static double normalLogDensity(double z) {
    return -0.5 * z * z - LOG_SQRT_2_PI;
  }

  @Override
  public Formula formula(double... shapes) {
    Law law = family.law(shapes).orElse(null);
    if (law == null) {
      return (x, location, scale) -> Double.NaN;
    }
    Scaling scaling = scaling();
    DoubleUnaryOperator standard =
        isNormalLogDensity() ? DistributionFunction::normalLogDensity : z -> statistic.of(law, z);
    return (x, location, scale) ->
        scaling.exactResult(
            standard.applyAsDouble(scaling.exactArgument(x, location, scale)), location, scale);
  }

  @Override
  public Optional<Lookup> table(double tolerance, double... shapes) {
    requireAccuracy(tolerance, shapes);
    return isNormalLogDensity()
        ? Optional.empty()
        : family.law(shapes).flatMap(law -> new DistributionTable(this, law, tolerance).design());
  }

  @Override
  public void requireAccuracy(double tolerance, double... shapes) {
    double least = LEAST_TOLERANCE;
    for (double shape : shapes) {
      // A greater shape is refused for its own sake.
      least =
          family == Family.T || !(shape <= Family.MOST_SHAPE)
              ? least
              : Math.max(least, shape * ERROR_PER_SHAPE);
    }
    if (tolerance < least) {
      throw new IllegalArgumentException(
          "A tolerance of %s is beyond the accuracy of its formula. The tightest that can be had is %s."
              .formatted(tolerance, least));
    }
  }
}
