package io.sparkpwl.internal.shim;

import java.util.List;
import java.util.function.Function;
import org.apache.commons.lang3.ClassUtils;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.apache.spark.sql.catalyst.expressions.ConditionalExpression;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.TypedImperativeAggregate;
import org.apache.spark.sql.catalyst.plans.logical.FunctionBuilderBase;
import org.apache.spark.sql.catalyst.plans.logical.FunctionSignature;
import org.apache.spark.sql.execution.SparkPlan;
import scala.Function1;
import scala.Option;
import scala.collection.IndexedSeq;
import scala.collection.Seq;

/** The parts of Catalyst's tree nodes whose signatures name this Spark's {@code Seq} types. */
public final class Nodes {
  private Nodes() {}

  /** An expression that is copied from a Java list of children. */
  public abstract static class ExpressionNode extends Expression {
    protected abstract Expression withChildren(List<Expression> children);

    @Override
    public final Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
      return withChildren(Seqs.toList(children));
    }
  }

  /** The same, for an aggregate. */
  public abstract static class AggregateNode<T> extends TypedImperativeAggregate<T> {
    protected abstract Expression withChildren(List<Expression> children);

    @Override
    public final Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
      return withChildren(Seqs.toList(children));
    }
  }

  /** A physical operator with one child. */
  public abstract static class PlanNode extends SparkPlan {
    protected abstract SparkPlan withChild(SparkPlan child);

    @Override
    public final SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
      return withChild(children.head());
    }
  }

  /** An expression that always evaluates its first child, and the others only at times. */
  public interface Guard extends ConditionalExpression {
    Expression first();

    Guard withFirst(Expression first);

    @Override
    default Seq<Expression> alwaysEvaluatedInputs() {
      return Seqs.of(List.of(first()));
    }

    @Override
    default Seq<Seq<Expression>> branchGroups() {
      return Seqs.of(List.of());
    }
  }

  /** Whether any NULL among its children makes it NULL. */
  public static boolean isNullIntolerant(Expression node) {
    // The trait is in a package object, where Java cannot name it.
    return ClassUtils.getAllInterfaces(node.getClass()).stream()
        .anyMatch(trait -> trait.getName().endsWith("expressions.package$NullIntolerant"));
  }

  /** A builder for Spark's function registry. */
  public static Function1<Seq<Expression>, Expression> functionBuilder(
      Function<List<Expression>, Expression> build) {
    return arguments -> build.apply(Seqs.toList(arguments));
  }

  /** One argument for each parameter, by the only way to Spark's matching that all Sparks share. */
  public static List<Expression> inDeclaredOrder(
      String function, FunctionSignature signature, List<Expression> arguments) {
    FunctionBuilderBase<Seq<Expression>> declaration =
        new FunctionBuilderBase<>() {
          @Override
          public Option<FunctionSignature> functionSignature() {
            return Option.apply(signature);
          }

          @Override
          public Seq<Expression> build(String name, Seq<Expression> ordered) {
            return ordered;
          }
        };
    return Seqs.toList(
        FunctionRegistry.rearrangeExpressions(function, declaration, Seqs.of(arguments)));
  }
}
