package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression;
import org.apache.spark.sql.catalyst.plans.logical.FunctionSignature;
import org.apache.spark.sql.catalyst.plans.logical.InputParameter;
import org.apache.spark.sql.errors.QueryCompilationErrors;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/**
 * What a SQL function takes. Any parameter can be given by name, so any optional one can be
 * skipped.
 *
 * @param groups what can be given by position: the required names, and then each optional group
 * @param namedOnly optional parameters that have no position
 */
public record Parameters(List<List<String>> groups, List<String> namedOnly) {
  /** The default of every optional parameter. Its identity tells it from a user's NULL. */
  private static final Expression ABSENT = new Literal(null, DataTypes.NullType);

  public static Parameters required(String... names) {
    return new Parameters(List.of(List.of(names)), List.of());
  }

  /** Adds optional parameters. A call that names no argument gives all of them or none. */
  public Parameters optional(String... names) {
    return new Parameters(
        Stream.concat(groups.stream(), Stream.of(List.of(names))).toList(), namedOnly);
  }

  /** Adds optional parameters that must be given by name. */
  public Parameters named(String... names) {
    return new Parameters(groups, Stream.concat(namedOnly.stream(), Stream.of(names)).toList());
  }

  /** As {@code DESCRIBE FUNCTION} shows them. */
  String usage() {
    StringBuilder usage = new StringBuilder(String.join(", ", groups.get(0)));
    groups.stream().skip(1).forEach(group -> usage.append("[, " + String.join(", ", group) + "]"));
    namedOnly.forEach(name -> usage.append("[, " + name + " => ...]"));
    return usage.toString();
  }

  /** Matches a call's arguments to the names, or throws the error that Spark's functions would. */
  @SuppressWarnings("ReferenceEquality")
  public Arguments bind(String function, List<Expression> call) {
    requireArity(function, call);
    List<String> names =
        Stream.concat(groups.stream().flatMap(List::stream), namedOnly.stream()).toList();
    List<InputParameter> signature = new ArrayList<>();
    for (String name : names) {
      signature.add(
          new InputParameter(name, Option.apply(groups.get(0).contains(name) ? null : ABSENT)));
    }
    List<Expression> ordered =
        Nodes.inDeclaredOrder(function, new FunctionSignature(Seqs.of(signature)), call);
    Map<String, Expression> given = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      if (ordered.get(i) != ABSENT) {
        given.put(names.get(i), ordered.get(i));
      }
    }
    return new Arguments(given);
  }

  private void requireArity(String function, List<Expression> call) {
    List<Integer> arities = new ArrayList<>();
    int most = 0;
    for (List<String> group : groups) {
      most += group.size();
      arities.add(most);
    }
    int unnamed = (int) call.stream().filter(e -> !(e instanceof NamedArgumentExpression)).count();
    if (unnamed == call.size() ? !arities.contains(unnamed) : unnamed > most) {
      throw SqlFunction.sneaky(
          QueryCompilationErrors.wrongNumArgsError(
              function, Seqs.<Object>of(arities), unnamed, "", "", ""));
    }
  }
}
