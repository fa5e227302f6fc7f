package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.expressions.FixedTableCall;
import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Outside;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.ArrayFilter;
import org.apache.spark.sql.catalyst.expressions.ArrayTransform;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryArithmetic;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Concat;
import org.apache.spark.sql.catalyst.expressions.ConcatWs;
import org.apache.spark.sql.catalyst.expressions.CreateArray;
import org.apache.spark.sql.catalyst.expressions.CreateMap;
import org.apache.spark.sql.catalyst.expressions.CreateNamedStruct;
import org.apache.spark.sql.catalyst.expressions.DivModLike;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Exists;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Greatest;
import org.apache.spark.sql.catalyst.expressions.HashExpression;
import org.apache.spark.sql.catalyst.expressions.HigherOrderFunction;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.InSubquery;
import org.apache.spark.sql.catalyst.expressions.IsNaN;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.Least;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NaNvl;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.Pmod;
import org.apache.spark.sql.catalyst.expressions.PythonUDF;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.WindowExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.First;
import org.apache.spark.sql.catalyst.expressions.aggregate.MaxMinBy;
import org.apache.spark.sql.catalyst.expressions.aggregate.PivotFirst;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;
import scala.Tuple2;

/**
 * Where Spark skips a child for a row, and RAPIDS, which computes whole columns, does not. RAPIDS
 * does skip the values of an IF or a CASE that hold a UDF, and the rows that an aggregate's FILTER
 * drops. It skips the right side of an AND or an OR only until a call there is repeated.
 */
final class ShortCircuits {
  /** Both evaluate all their children. */
  private static final List<Class<?>> EAGER =
      List.of(
          CreateArray.class,
          CreateMap.class,
          CreateNamedStruct.class,
          Concat.class,
          ConcatWs.class,
          Least.class,
          Greatest.class,
          EqualNullSafe.class,
          HashExpression.class,
          ScalaUDF.class,
          ArrayTransform.class,
          ArrayFilter.class,
          LambdaFunction.class);

  /** Their children are evaluated in another operator, whatever stands around them. */
  private static final List<Class<?>> APART =
      List.of(AggregateExpression.class, WindowExpression.class, PythonUDF.class);

  /** What Spark evaluates of them depends on the rows before. */
  private static final List<Class<?>> STOPPING =
      List.of(First.class, MaxMinBy.class, PivotFirst.class);

  private ShortCircuits() {}

  /** The numbers of the children, in the order in which Spark evaluates them. */
  static List<Integer> order(Expression parent) {
    return divides(parent)
        ? List.of(1, 0)
        : IntStream.range(0, parent.children().size()).boxed().toList();
  }

  static boolean alwaysEvaluates(Expression parent, int child) {
    boolean isBranch = child > 0 && (parent instanceof If || parent instanceof CaseWhen);
    return !isBranch
        && of(parent, child, Seqs.toList(parent.children()), Demand.ALL).equals(Demand.ALL);
  }

  /**
   * The rows for which Spark evaluates a child.
   *
   * @param lowered the children, of which those before this one are as RAPIDS will get them
   * @param outer the rows for which it evaluates the parent
   */
  static Demand of(Expression parent, int child, List<Expression> lowered, Demand outer) {
    if (isOneOf(APART, parent)) {
      return Demand.ALL;
    }
    if (isOneOf(STOPPING, parent)) {
      return Demand.UNKNOWN;
    }
    if (divides(parent)) {
      return child == 1 ? outer : ofDividend((BinaryArithmetic) parent, lowered.get(1), outer);
    }
    if (child == 0 || parent instanceof If || isOneOf(EAGER, parent)) {
      return outer;
    }
    List<Expression> earlier = lowered.subList(0, child);
    if (parent instanceof CaseWhen) {
      boolean isValue = child % 2 == 1 || child == lowered.size() - 1;
      return isValue ? outer : outer.and(noneIsTrue(earlier));
    }
    if (parent instanceof And || parent instanceof Or) {
      return outer.and(new Not(new EqualNullSafe(earlier.get(0), truth(parent instanceof Or))));
    }
    if (parent instanceof Coalesce) {
      return outer.and(new IsNull(child == 1 ? earlier.get(0) : new Coalesce(Seqs.of(earlier))));
    }
    if (parent instanceof NaNvl) {
      return outer.and(new IsNaN(earlier.get(0)));
    }
    if (parent instanceof HigherOrderFunction || !Nodes.isNullIntolerant(parent)) {
      return Demand.UNKNOWN;
    }
    Demand demand = outer;
    for (int i = 0; i < child; i++) {
      demand = whereNotNull(parent.children().apply(i), earlier.get(i), demand);
    }
    return demand;
  }

  /** A filter stops at the first part of its condition that is not true, be it NULL. */
  static Demand afterConjunct(Expression lowered, Demand before) {
    return isEvaluatedLater(lowered) ? before : before.and(lowered);
  }

  /** Before a part reads a column, a filter makes its test for NULL, wherever that was written. */
  static Demand afterNullChecks(Expression part, List<Expression> parts, Demand before) {
    Demand demand = before;
    for (Expression other : parts) {
      if (other instanceof IsNotNull check
          && check.child() instanceof Attribute column
          && part.references().contains(column)) {
        demand = demand.and(check);
      }
    }
    return demand;
  }

  /** Spark moves such a part of a filter into an operator above it. */
  private static boolean isEvaluatedLater(Expression condition) {
    return condition.exists(
        e -> e instanceof Exists || e instanceof InSubquery || e instanceof PythonUDF);
  }

  /**
   * Where an expression is not NULL. This looks through arithmetic to its operands, so that each
   * term of a long sum does not repeat all the terms before it.
   */
  static Demand whereNotNull(Expression original, Expression lowered, Demand outer) {
    if (!original.nullable()) {
      return outer;
    }
    if (original instanceof FixedTableCall call
        && call.table().get().table().outside() != Outside.NULL
        && lowered instanceof ScalaUDF udf) {
      return whereNotNull(call.operands().get(0), udf.children().head(), outer);
    }
    if (!((original instanceof Add || original instanceof Subtract || original instanceof Multiply)
        && original.dataType().equals(DataTypes.DoubleType))) {
      return outer.and(new IsNotNull(lowered));
    }
    Demand left = whereNotNull(original.children().head(), lowered.children().head(), outer);
    return whereNotNull(original.children().last(), lowered.children().last(), left);
  }

  private static boolean divides(Expression node) {
    return node instanceof DivModLike || node instanceof Pmod;
  }

  private static Demand ofDividend(BinaryArithmetic quotient, Expression divisor, Demand outer) {
    if (quotient.failOnError()) {
      return whereNotNull(quotient.right(), divisor, outer);
    }
    Expression zero =
        new Cast(new Literal(0, DataTypes.IntegerType), divisor.dataType(), Option.empty());
    return outer.and(
        new Not(
            new EqualTo(divisor, new Literal(zero.eval(InternalRow.empty()), zero.dataType()))));
  }

  /** Of the conditions among a CASE's first children. */
  private static Expression noneIsTrue(List<Expression> children) {
    List<Tuple2<Expression, Expression>> branches = new ArrayList<>();
    for (int i = 0; i < children.size(); i += 2) {
      branches.add(new Tuple2<>(children.get(i), truth(false)));
    }
    return new CaseWhen(Seqs.of(branches), Option.apply(truth(true)));
  }

  private static Expression truth(boolean value) {
    return new Literal(value, DataTypes.BooleanType);
  }

  private static boolean isOneOf(List<Class<?>> kinds, Expression node) {
    return kinds.stream().anyMatch(kind -> kind.isInstance(node));
  }
}
