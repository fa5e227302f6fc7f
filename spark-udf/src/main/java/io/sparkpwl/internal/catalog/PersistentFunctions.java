package io.sparkpwl.internal.catalog;

import io.sparkpwl.internal.expressions.SqlFunction;
import io.sparkpwl.internal.shim.CreateFunctionHook;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.apache.spark.sql.catalyst.catalog.SessionCatalog;

/**
 * Lets persistent SQL functions use the functions. Spark 4.0 and 4.1 refuse a body that names any
 * function of the session but those in the JVM's list of built-ins. So ours are in that list while
 * the statement runs, and no longer, since sessions without the extension start from it too.
 */
public final class PersistentFunctions implements CreateFunctionHook {
  @Override
  public void around(SparkSession session, Runnable command) {
    SessionCatalog catalog = session.sessionState().catalog();
    FunctionRegistry builtIns = FunctionRegistry.builtin();
    synchronized (PersistentFunctions.class) {
      List<SqlFunction> temporary =
          AllFunctions.ALL.stream().filter(f -> catalog.isTemporaryFunction(f.key())).toList();
      try {
        temporary.forEach(function -> function.addTo(builtIns));
        command.run();
      } finally {
        temporary.forEach(function -> builtIns.dropFunction(function.key()));
      }
    }
  }
}
