package io.sparkpwl.internal.shim;

import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.analysis.SQLFunctionContext$;

/** Inside one SQL function's body, the analyzer leaves the calls of others unopened. */
public final class SqlFunctionDepth {
  private static final SQLFunctionContext$ CONTEXT = SQLFunctionContext$.MODULE$;

  private SqlFunctionDepth() {}

  /** Runs an analysis as if it were inside no function. */
  public static <T> T atTop(Supplier<T> analysis) {
    // Used only because it restores the outer context, which Spark 4.0 has no other way to set.
    return CONTEXT.withSQLFunction(
        () -> {
          CONTEXT.reset();
          return analysis.get();
        });
  }
}
