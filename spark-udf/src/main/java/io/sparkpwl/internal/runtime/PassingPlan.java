package io.sparkpwl.internal.runtime;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/**
 * An operator that keeps its one child's partitions and order, with what a Scala case class would
 * give it.
 */
public abstract class PassingPlan extends Nodes.PlanNode {
  @Serial private static final long serialVersionUID = 1;

  /**
   * The arguments of its public constructor, by which Catalyst copies it. The last is the child.
   */
  protected abstract List<Object> elements();

  private SparkPlan onlyChild() {
    return (SparkPlan) elements().get(productArity() - 1);
  }

  @Override
  public final Partitioning outputPartitioning() {
    return onlyChild().outputPartitioning();
  }

  @Override
  public final Seq<SortOrder> outputOrdering() {
    return Seqs.of(Seqs.toList(onlyChild().outputOrdering()));
  }

  @Override
  public final Seq<SparkPlan> children() {
    return Seqs.of(List.of(onlyChild()));
  }

  @Override
  public final int productArity() {
    return elements().size();
  }

  @Override
  public final Object productElement(int index) {
    return elements().get(index);
  }

  @Override
  public final boolean canEqual(@Nullable Object other) {
    return getClass().isInstance(other);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof PassingPlan that
        && canEqual(that)
        && elements().equals(that.elements());
  }

  /** An enum's hash differs between JVMs, and a plan's must not. */
  @Override
  public final int hashCode() {
    return elements().stream().filter(element -> !(element instanceof Enum)).toList().hashCode();
  }
}
