package io.sparkpwl.internal.remote;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.expressions.SqlFunction;
import io.sparkpwl.internal.expressions.SqlFunction.Help;
import io.sparkpwl.internal.expressions.SqlFunctions;
import io.sparkpwl.internal.expressions.ViewRules;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * What the Python package asks of the JVM. These are SQL functions because nothing else reaches a
 * Spark Connect server. They take literals, and act while the query is analysed.
 */
public final class RemoteFunctions {
  /** One field is set: the points to sample next, the finished table, or why there is none. */
  private static final StructType REPLY =
      new StructType()
          .add("points", DataTypes.BinaryType)
          .add("table", DataTypes.BinaryType)
          .add("refusal", DataTypes.StringType);

  public static final List<SqlFunction> ALL =
      List.of(
          new SqlFunction(
              "internal_pwl_design",
              List.of(4, 5),
              help("values, lo, hi, outside[, tolerance]", "the next round of a design"),
              RemoteFunctions::design),
          new SqlFunction(
              "internal_pwl_register",
              List.of(2),
              help("name, table", "true, having added a temporary function"),
              (arguments, settings) -> register(arguments)),
          new SqlFunction(
              "internal_pwl_wrap",
              List.of(1),
              help("bytes", "a struct of the bytes"),
              (arguments, settings) -> wrap(arguments)));

  private RemoteFunctions() {}

  private static Help help(String parameters, String result) {
    return new Help(parameters, result + ". Only for the sparkpwl Python package.", "", "");
  }

  private static Expression design(List<Expression> arguments, Settings settings) {
    Replay function = new Replay(literal(arguments, 0, byte[].class));
    double lo = literal(arguments, 1, Double.class);
    double hi = literal(arguments, 2, Double.class);
    Outside outside = Outside.valueOf(literal(arguments, 3, UTF8String.class).toString());
    try {
      double tolerance =
          arguments.size() > 4 ? literal(arguments, 4, Double.class) : settings.tolerance();
      Table table = Designer.ofVectorized(function, lo, hi).toTolerance(tolerance);
      function.requireUsedUp();
      return reply(null, table.withOutside(outside).toBytes(), null);
    } catch (Replay.Unanswered round) {
      return reply(round.points, null, null);
    } catch (IllegalArgumentException refusal) {
      // As data, since Spark would log an error along with the megabytes of its query.
      return reply(null, null, UTF8String.fromString(refusal.getMessage()));
    }
  }

  private static Expression reply(
      byte @Nullable [] points, byte @Nullable [] table, @Nullable UTF8String refusal) {
    return new Literal(new GenericInternalRow(new Object[] {points, table, refusal}), REPLY);
  }

  private static Expression register(List<Expression> arguments) {
    // Spark 4.3 stores such a view, which would then replace functions for whoever reads it.
    if (ViewRules.insideView()) {
      throw new IllegalArgumentException("A view cannot add a function to its reader's session.");
    }
    String name = literal(arguments, 0, UTF8String.class).toString();
    Table table = Table.fromBytes(literal(arguments, 1, byte[].class));
    SqlFunctions.forTable(name, table).registerIn(SparkSession.active());
    return Literal.TrueLiteral();
  }

  /**
   * A plan prints a binary literal in full, as in the error for a misspelt column, but not this.
   */
  private static Expression wrap(List<Expression> arguments) {
    return new Literal(
        new GenericInternalRow(new Object[] {literal(arguments, 0, byte[].class)}),
        new StructType().add("bytes", DataTypes.BinaryType));
  }

  private static <T> T literal(List<Expression> arguments, int index, Class<T> type) {
    if (arguments.get(index) instanceof Literal literal && type.isInstance(literal.value())) {
      return type.cast(literal.value());
    }
    throw new IllegalArgumentException(
        "Argument %d must be a %s literal. This function is only for the Python package."
            .formatted(index + 1, type.getSimpleName()));
  }
}
