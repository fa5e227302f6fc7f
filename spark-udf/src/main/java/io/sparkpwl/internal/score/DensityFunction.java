package io.sparkpwl.internal.score;

import io.sparkpwl.internal.expressions.Parameters;
import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.ModelInfo;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** A model as a SQL function of its groups, if it has any, and then its columns or its vector. */
public final class DensityFunction {
  private final SparkSession spark;
  private final String name;
  private final ModelInfo info;
  private final FittedModel.Handle model;
  private final InputColumns inputs;
  private final Score score;

  private DensityFunction(
      SparkSession spark, String name, FittedModel model, InputColumns inputs, Score score) {
    this.spark = spark;
    this.name = name;
    this.info = model.info();
    this.model = model.handle(spark);
    this.inputs = inputs.withoutWeight();
    this.score = score;
  }

  /** Adds a temporary function that gives the density, or with {@code log} its logarithm. */
  public static void register(
      SparkSession spark, String name, FittedModel model, InputColumns inputs, boolean log) {
    Transform.requireShape(model.info(), inputs);
    if (model instanceof DistributedModel distributed) {
      throw distributed.tooLargeFor("A SQL function");
    }
    ScorePlanning.addTo(spark);
    DensityFunction function =
        new DensityFunction(spark, name, model, inputs, log ? Score.LOG_DENSITY : Score.DENSITY);
    spark
        .sessionState()
        .functionRegistry()
        .createOrReplaceTempFunction(name, Nodes.functionBuilder(function::call), "java_udf");
  }

  private Expression call(List<Expression> given) {
    int groups = inputs.groupCols().size();
    String[] names =
        Stream.concat(inputs.groupCols().stream(), inputs.names().stream()).toArray(String[]::new);
    boolean anyNamed = given.stream().anyMatch(NamedArgumentExpression.class::isInstance);
    List<Expression> arguments =
        anyNamed ? Parameters.required(names).bind(name, given).inOrder() : given;
    if (arguments.size() != names.length) {
      throw new IllegalArgumentException(
          "%s takes %d arguments (%s), but was given %d."
              .formatted(name, names.length, String.join(", ", names), arguments.size()));
    }
    List<Expression> children = new ArrayList<>();
    for (Expression argument : arguments.subList(groups, arguments.size())) {
      children.add(inputs.vector() ? array(argument) : number(argument));
    }
    for (Expression group : arguments.subList(0, groups)) {
      if (!InputColumns.isSimple(group.dataType())) {
        throw notA("simple values", inputs.describeGroups(), group);
      }
      children.add(group);
    }
    Scoring scoring =
        new Scoring(
            model,
            RowLayout.toScore(
                info, inputs, children.stream().map(Expression::dataType).toList(), false),
            List.of(score),
            false,
            false,
            new Settings(spark).backend(),
            false);
    return new DensityCall(Seqs.of(children), new DensityCall.Spec(name, scoring, 0));
  }

  private Expression number(Expression argument) {
    if (ColumnKind.isTime(argument.dataType())) {
      return argument;
    }
    if (!InputColumns.isNumeric(argument.dataType())) {
      throw notA("numbers", inputs.describeAll(), argument);
    }
    return cast(argument, DataTypes.DoubleType);
  }

  private Expression array(Expression argument) {
    DataType type = argument.dataType();
    if (InputColumns.isVector(type)) {
      return argument;
    }
    if (type instanceof ArrayType array
        ? InputColumns.isNumeric(array.elementType())
        : type.equals(DataTypes.NullType)) {
      return cast(argument, DataTypes.createArrayType(DataTypes.DoubleType));
    }
    throw notA("a vector or an array", inputs.describeAll(), argument);
  }

  private static Expression cast(Expression argument, DataType type) {
    return argument.dataType().equals(type) ? argument : new Cast(argument, type, Option.empty());
  }

  private IllegalArgumentException notA(String expected, String columns, Expression argument) {
    return new IllegalArgumentException(
        "%s takes %s for %s, but was given a %s. Cast the argument."
            .formatted(name, expected, columns, argument.dataType().simpleString()));
  }
}
