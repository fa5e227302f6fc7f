package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.apache.spark.QueryContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionInfo;
import scala.Option;
import scala.Tuple3;

/**
 * One SQL function: its help, and how a call becomes an expression.
 *
 * @param resolver throws {@link IllegalArgumentException} for a user's mistake
 */
public record SqlFunction(
    String name,
    Parameters parameters,
    Help help,
    BiFunction<Arguments, Settings, Expression> resolver) {

  /** The words of {@code DESCRIBE FUNCTION}, in which {@code _FUNC_} stands for the name. */
  public record Help(String meaning, String example, String result) {}

  public FunctionIdentifier key() {
    return new FunctionIdentifier(name);
  }

  public void addTo(FunctionRegistry registry) {
    registry.registerFunction(key(), info(), Nodes.functionBuilder(this::resolve));
  }

  public void injectInto(SparkSessionExtensions extensions) {
    extensions.injectFunction(new Tuple3<>(key(), info(), Nodes.functionBuilder(this::resolve)));
  }

  /** Adds it to one session, as a temporary function. */
  public void registerIn(SparkSession session) {
    FunctionRegistry registry = session.sessionState().functionRegistry();
    var builder = Nodes.functionBuilder(this::resolve);
    // Sparks file a temporary function under different keys, so Spark files it, and then the help
    // is added under the key that it chose.
    registry.createOrReplaceTempFunction(name, builder, "java_udf");
    for (FunctionIdentifier key : Seqs.toList(registry.listFunction())) {
      if (key.funcName().equalsIgnoreCase(name) && key.database().forall("session"::equals)) {
        registry.registerFunction(key, info(), builder);
      }
    }
  }

  private Expression resolve(List<Expression> call) {
    Arguments arguments = parameters.bind(name, call);
    try {
      Settings settings = new Settings(SparkSession.active());
      settings.requireUsableBackend();
      return resolver.apply(arguments, settings);
    } catch (IllegalArgumentException e) {
      throw refusal(name, e);
    }
  }

  /** Throws a user's mistake in a call of this name as an analysis error. */
  static RuntimeException refusal(String name, IllegalArgumentException mistake) {
    String message = name + ": " + mistake.getMessage();
    // PySpark cannot show an error without a class, and this one alone takes any text.
    throw sneaky(
        new AnalysisException(
            message,
            Option.empty(),
            Option.empty(),
            Option.apply(mistake),
            Option.apply("USER_RAISED_EXCEPTION"),
            Seqs.mapOf(Map.of("errorMessage", message)),
            new QueryContext[0]));
  }

  private ExpressionInfo info() {
    String usage = "_FUNC_(%s) - Returns %s".formatted(parameters.usage(), help.meaning());
    String examples =
        help.example().isEmpty()
            ? ""
            : "\n    Examples:\n      > SELECT %s;\n       %s\n  "
                .formatted(help.example(), help.result());
    return new ExpressionInfo(
        "io.sparkpwl.Pwl", null, name, usage, "", examples, "", "math_funcs", "", "", "built-in");
  }

  /** Spark's analysis errors are checked exceptions to Java alone. */
  @SuppressWarnings("unchecked")
  static <T extends Throwable> RuntimeException sneaky(Throwable error) throws T {
    throw (T) error;
  }
}
