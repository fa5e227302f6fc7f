package io.sparkpwl.internal.expressions;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** One call's arguments, under the names of the function's {@link Parameters}. */
public final class Arguments {
  private final Map<String, Expression> given;

  Arguments(Map<String, Expression> given) {
    this.given = given;
  }

  /** The argument of a required parameter. */
  public Expression get(String name) {
    return Objects.requireNonNull(given.get(name), name);
  }

  public Optional<Expression> find(String name) {
    return Optional.ofNullable(given.get(name));
  }

  /** Those that were given, in the order of the parameters. A skipped one leaves no hole. */
  public List<Expression> inOrder() {
    return List.copyOf(given.values());
  }

  /** The value, if it was given, of an argument that is needed before any row is read. */
  public Optional<Double> constantNumber(String name) {
    return find(name).map(argument -> constantNumber(name, argument));
  }

  /** The value of an argument that is a constant number, and not NULL. */
  Optional<Double> numberIfConstant(String name) {
    return find(name)
        .filter(
            argument ->
                argument.dataType() instanceof NumericType && Variables.isConstant(argument))
        .map(any -> (Double) constant(name, DataTypes.DoubleType));
  }

  /**
   * Spark's own value of a constant argument, cast to the type; null if it is NULL or not given.
   */
  public @Nullable Object constant(String name, DataType type) {
    Expression argument = given.get(name);
    if (argument == null) {
      return null;
    }
    if (!Variables.isConstant(argument) || !Cast.canAnsiCast(argument.dataType(), type)) {
      throw new IllegalArgumentException(
          "%s must be a constant %s, but is %s.".formatted(name, type.sql(), argument.sql()));
    }
    return DriverEvaluation.constant(new Cast(argument, type, Option.empty(), EvalMode.ANSI()));
  }

  private static double constantNumber(String name, Expression argument) {
    DataType type = argument.dataType();
    if ((type instanceof NumericType || type instanceof StringType)
        && Variables.isConstant(argument)
        && DriverEvaluation.constant(
                new Cast(argument, DataTypes.DoubleType, Option.empty(), EvalMode.TRY()))
            instanceof Double value) {
      return value;
    }
    throw new IllegalArgumentException(
        "The table is designed before any row is read, so %s must be a constant number, but is %s."
            .formatted(name, argument.sql()));
  }
}
