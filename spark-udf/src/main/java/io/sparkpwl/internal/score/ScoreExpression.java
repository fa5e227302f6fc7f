package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/**
 * An expression whose children are a scoring's inputs. Catalyst copies one by reflection, so each
 * subclass has one public constructor, which takes the children and the spec.
 *
 * @param <S> all that tells two of them with the same children apart; equal by value
 */
public abstract class ScoreExpression<S extends Serializable> extends Nodes.ExpressionNode
    implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final Seq<Expression> children;
  final S spec;
  private transient @Nullable SingleRowScorer scorer;

  ScoreExpression(scala.collection.Seq<Expression> children, S spec) {
    this.children = Seqs.of(Seqs.toList(children));
    this.spec = spec;
  }

  abstract Scoring scoring();

  /** One row's scores, for where no batch was planned. */
  final InternalRow scoreOne(InternalRow input) {
    if (scorer == null) {
      scorer = new SingleRowScorer(scoring(), Seqs.toList(children));
    }
    return scorer.score(input);
  }

  /** So that Spark gives each thread a copy, with its own scorer. */
  @Override
  public final boolean stateful() {
    return true;
  }

  @Override
  public final Seq<Expression> children() {
    return children;
  }

  @Override
  public final int productArity() {
    return 2;
  }

  @Override
  public final Object productElement(int index) {
    return List.of(children, spec).get(index);
  }

  @Override
  public final boolean canEqual(@Nullable Object other) {
    return getClass().isInstance(other);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof ScoreExpression<?> that
        && spec.equals(that.spec)
        && children.equals(that.children);
  }

  @Override
  public final int hashCode() {
    return Objects.hash(children, spec);
  }
}
