package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.analysis.TypeCheckResult;
import org.apache.spark.sql.catalyst.expressions.ExpectsInputTypes$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ImplicitCastInputTypes;
import org.apache.spark.sql.types.AbstractDataType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/**
 * What a Scala case class would give an expression. Catalyst copies one by reflection, so each
 * subclass has one public constructor, which takes the children and the spec.
 *
 * @param <S> all that tells two calls with the same children apart; equal by value
 */
public abstract class PwlExpression<S extends Serializable> extends Nodes.ExpressionNode
    implements ImplicitCastInputTypes, Serializable {
  private static final long serialVersionUID = 1;

  private final Seq<Expression> children;
  final S spec;

  PwlExpression(scala.collection.Seq<Expression> children, S spec) {
    this.children = Seqs.of(Seqs.toList(children));
    this.spec = spec;
  }

  @Override
  public final Seq<Expression> children() {
    return children;
  }

  final List<Expression> arguments() {
    return Seqs.toList(children);
  }

  final Expression argument(int index) {
    return children.apply(index);
  }

  @Override
  public DataType dataType() {
    return DataTypes.DoubleType;
  }

  @Override
  public boolean foldable() {
    return arguments().stream().allMatch(Expression::foldable);
  }

  @Override
  public boolean nullable() {
    return arguments().stream().anyMatch(Expression::nullable);
  }

  /** The types that Spark casts the arguments to. */
  List<? extends AbstractDataType> argumentTypes() {
    return Collections.nCopies(children.size(), DataTypes.DoubleType);
  }

  @Override
  public final Seq<AbstractDataType> inputTypes() {
    return Seqs.of(argumentTypes());
  }

  @Override
  public final TypeCheckResult checkInputDataTypes() {
    return ExpectsInputTypes$.MODULE$.checkInputDataTypes(children, inputTypes());
  }

  /** The arguments as a user would write them, given how to write one child. */
  String written(Function<Expression, String> text) {
    return arguments().stream().map(text).collect(Collectors.joining(", "));
  }

  /** What {@code EXPLAIN} shows after the arguments. */
  String detail() {
    return "";
  }

  @Override
  public final String sql() {
    return prettyName() + "(" + written(Expression::sql) + ")";
  }

  @Override
  public final String toString() {
    return prettyName() + "(" + written(Expression::toString) + detail() + ")";
  }

  // Spark's own way needs a Scala constructor. Children are listed whatever this gives.
  @Override
  @SuppressWarnings({"rawtypes", "unchecked"}) // The element type is in a library that Spark hides.
  public final scala.collection.immutable.List jsonFields() {
    return Seqs.of(List.of()).toList();
  }

  @Override
  public final int productArity() {
    return 2;
  }

  @Override
  public final Object productElement(int index) {
    return index == 0 ? children : spec;
  }

  @Override
  public final boolean canEqual(@Nullable Object other) {
    return other != null && other.getClass() == getClass();
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof PwlExpression<?> that
        && canEqual(that)
        && spec.equals(that.spec)
        && children.equals(that.children);
  }

  @Override
  public final int hashCode() {
    return Objects.hash(prettyName(), children);
  }
}
