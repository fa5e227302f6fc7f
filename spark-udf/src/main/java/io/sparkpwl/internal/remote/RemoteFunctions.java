package io.sparkpwl.internal.remote;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.expressions.Accuracy;
import io.sparkpwl.internal.expressions.Arguments;
import io.sparkpwl.internal.expressions.Parameters;
import io.sparkpwl.internal.expressions.SqlFunction;
import io.sparkpwl.internal.expressions.SqlFunction.Help;
import io.sparkpwl.internal.expressions.SqlFunctions;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * What the Python package and the Column functions ask of the JVM. These are SQL functions because
 * nothing else reaches a Spark Connect server. They take literals, and act while the query is
 * analysed.
 */
public final class RemoteFunctions {
  public static final String NAMED = "internal_pwl_named";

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
              Parameters.required("values", "lo", "hi", "outside").named("tolerance", "rtol"),
              help("the next round of a design"),
              RemoteFunctions::design),
          new SqlFunction(
              "internal_pwl_register",
              Parameters.required("name", "table"),
              help("true, having added a temporary function"),
              (arguments, settings) -> register(arguments)),
          new SqlFunction(
              "internal_pwl_wrap",
              Parameters.required("bytes"),
              help("a struct of the bytes"),
              (arguments, settings) -> wrap(arguments)),
          new SqlFunction(
              NAMED,
              Parameters.required("name", "value"),
              help("the named argument `name => value`"),
              (arguments, settings) -> named(arguments)));

  private RemoteFunctions() {}

  private static Help help(String result) {
    return new Help(result + ". Only for the Java and Python APIs.", "", "");
  }

  private static Expression design(Arguments arguments, Settings settings) {
    Replay function = new Replay(literal(arguments, "values", byte[].class));
    double lo = literal(arguments, "lo", Double.class);
    double hi = literal(arguments, "hi", Double.class);
    Outside outside = Outside.valueOf(literal(arguments, "outside", UTF8String.class).toString());
    try {
      Table table =
          Accuracy.of(arguments, settings).design(Designer.ofVectorized(function, lo, hi));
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

  private static Expression register(Arguments arguments) {
    // All that Spark stores, from views to a parameter's default, is SQL text. A call there would
    // replace functions for whoever reads it. Only the parser gives an expression a line.
    if (arguments.inOrder().stream().anyMatch(argument -> argument.origin().line().isDefined())) {
      throw new IllegalArgumentException(
          "SQL text cannot add a function to its reader's session. Use Approximation.register in"
              + " Python, or Pwl.register in Java.");
    }
    String name = literal(arguments, "name", UTF8String.class).toString();
    Table table = Table.fromBytes(literal(arguments, "table", byte[].class));
    SqlFunctions.forTable(name, table).registerIn(SparkSession.active());
    return Literal.TrueLiteral();
  }

  /**
   * A plan prints a binary literal in full, as in the error for a misspelt column, but not this.
   */
  private static Expression wrap(Arguments arguments) {
    return new Literal(
        new GenericInternalRow(new Object[] {literal(arguments, "bytes", byte[].class)}),
        new StructType().add("bytes", DataTypes.BinaryType));
  }

  /** Spark's Column API has no way to name an argument. */
  private static Expression named(Arguments arguments) {
    return new NamedArgumentExpression(
        literal(arguments, "name", UTF8String.class).toString(), arguments.get("value"));
  }

  private static <T> T literal(Arguments arguments, String name, Class<T> type) {
    if (arguments.get(name) instanceof Literal literal && type.isInstance(literal.value())) {
      return type.cast(literal.value());
    }
    throw new IllegalArgumentException(
        "`%s` must be a %s literal. This function is only for the Java and Python APIs."
            .formatted(name, type.getSimpleName()));
  }
}
