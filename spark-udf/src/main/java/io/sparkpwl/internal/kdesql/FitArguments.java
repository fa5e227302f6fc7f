package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.density.samples.SumSpec;
import io.sparkpwl.internal.expressions.Arguments;
import io.sparkpwl.internal.expressions.JavaAggregate;
import io.sparkpwl.internal.expressions.Parameters;
import io.sparkpwl.internal.fit.FitRequest;
import io.sparkpwl.internal.fit.SpaceRequest;
import io.sparkpwl.internal.model.InputColumns;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CreateArray;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;

/** Reads the constant arguments of {@code pwl_kde_agg}, which are the estimator's params. */
record FitArguments(Arguments arguments) {
  static final Parameters PARAMETERS =
      Parameters.required("x")
          .optional("bandwidth")
          .optional("kernel")
          .optional("weight")
          .named(
              "bandwidth_rule",
              "weight_type",
              "lower_bounds",
              "upper_bounds",
              "periods",
              "geographic",
              "covariance",
              "tolerance");

  Expression resolve(long limit) {
    Expression x = arguments.get("x");
    Optional<Expression> weight = arguments.find("weight");
    PointArgument point = PointArgument.of(x);
    InputColumns inputs =
        new InputColumns(
            List.of(nameOf(x, "x")),
            point.isArray(),
            weight.map(given -> nameOf(given, "weight")).orElse(null),
            List.of());
    SpaceRequest space =
        new SpaceRequest(
            numbers("lower_bounds", Double.NEGATIVE_INFINITY),
            numbers("upper_bounds", Double.POSITIVE_INFINITY),
            numbers("periods", 0),
            choice("geographic", List.of("false", "true")).equals("true"));
    FitRequest request = new FitRequest(inputs, options(), space, false);
    if (!point.isArray() || x instanceof CreateArray) {
      try {
        request.resolve(point.isArray() ? x.children().size() : 1);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(Errors.withSqlNames(e), e);
      }
    }
    String constants =
        Stream.concat(Stream.of("bandwidth", "kernel"), PARAMETERS.namedOnly().stream())
            .flatMap(
                name ->
                    arguments.find(name).map(given -> ", " + name + " => " + given.sql()).stream())
            .collect(Collectors.joining());
    return JavaAggregate.of(
        new FitAggregate(request, point, constants, limit),
        Stream.concat(Stream.of(x), weight.stream()).toList());
  }

  private static String nameOf(Expression argument, String parameter) {
    return argument instanceof Attribute column ? column.name() : parameter;
  }

  private DensityOptions options() {
    boolean named =
        arguments
            .find("bandwidth")
            .filter(given -> given.dataType() instanceof StringType)
            .isPresent();
    if (named && arguments.find("bandwidth_rule").isPresent()) {
      throw new IllegalArgumentException(
          "bandwidth and bandwidth_rule both name a rule. Give only one.");
    }
    String rule = choice(named ? "bandwidth" : "bandwidth_rule", BandwidthRule.names());
    double tolerance =
        numbers("tolerance", Double.NaN).stream()
            .reduce((a, b) -> Double.NaN)
            .orElse(DensityOptions.DEFAULT_TOLERANCE);
    if (!(tolerance >= SumSpec.MIN_TOLERANCE && tolerance <= SumSpec.MAX_TOLERANCE)) {
      throw new IllegalArgumentException(
          "tolerance must be from %s to %s, but is %s."
              .formatted(SumSpec.MIN_TOLERANCE, SumSpec.MAX_TOLERANCE, tolerance));
    }
    return new DensityOptions(
        DensityKernel.named(choice("kernel", DensityKernel.names())),
        named ? List.of() : numbers("bandwidth", Double.NaN),
        BandwidthRule.valueOf(rule.toUpperCase(Locale.ROOT)),
        choice("weight_type", List.of("reliability", "frequency")).equals("frequency"),
        tolerance,
        false,
        Space.PLAIN,
        choice("covariance", List.of("diagonal", "full")).equals("full"));
  }

  /** The first choice is the default. */
  private String choice(String name, List<String> choices) {
    Object given = arguments.constant(name, DataTypes.StringType);
    String text = given == null ? choices.get(0) : given.toString().toLowerCase(Locale.ROOT);
    if (!choices.contains(text)) {
      throw new IllegalArgumentException(
          "%s must be %sone of %s, but is '%s'."
              .formatted(
                  name,
                  name.equals("bandwidth") ? "a number, an array or " : "",
                  String.join(", ", choices),
                  given));
    }
    return text;
  }

  /** From a number or an array, in which NULL stands for {@code none}. Empty if it is not given. */
  private List<Double> numbers(String name, double none) {
    DataType type = arguments.find(name).map(Expression::dataType).orElse(DataTypes.NullType);
    DataType element = type instanceof ArrayType array ? array.elementType() : type;
    if (!InputColumns.isNumeric(element) && !(element instanceof StringType)) {
      throw new IllegalArgumentException(
          "%s must be a number or an array of numbers, but is a %s. A date counts in days, as from unix_date, and a timestamp in seconds."
              .formatted(name, type.sql()));
    }
    Object given =
        arguments.constant(
            name,
            type instanceof ArrayType
                ? DataTypes.createArrayType(DataTypes.DoubleType)
                : DataTypes.DoubleType);
    if (given instanceof ArrayData array) {
      if (array.numElements() == 0) {
        throw new IllegalArgumentException(
            name + " is empty. Give a number for each dimension, or leave it out.");
      }
      return IntStream.range(0, array.numElements())
          .mapToObj(k -> array.isNullAt(k) ? none : array.getDouble(k))
          .toList();
    }
    return given == null ? List.of() : List.of((Double) given);
  }
}
