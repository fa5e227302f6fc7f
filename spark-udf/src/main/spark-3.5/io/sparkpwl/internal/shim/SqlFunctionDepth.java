package io.sparkpwl.internal.shim;

import java.util.function.Supplier;

/** This Spark has no functions that are written in SQL. */
public final class SqlFunctionDepth {
  private SqlFunctionDepth() {}

  /** Runs an analysis as if it were inside no function. */
  public static <T> T atTop(Supplier<T> analysis) {
    return analysis.get();
  }
}
