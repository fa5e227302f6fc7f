package io.sparkpwl.internal.catalog;

import io.sparkpwl.internal.expressions.SqlFunction;
import io.sparkpwl.internal.expressions.SqlFunctions;
import io.sparkpwl.internal.kdesql.KdeFunctions;
import java.util.List;
import java.util.stream.Stream;

/** Every SQL function that is for users. */
public final class AllFunctions {
  public static final List<SqlFunction> ALL =
      Stream.concat(SqlFunctions.ALL.stream(), KdeFunctions.ALL.stream()).toList();

  private AllFunctions() {}

  static boolean includes(String name) {
    return ALL.stream().anyMatch(function -> function.name().equalsIgnoreCase(name));
  }
}
