package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.InSubquery;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.CollectSet;
import org.apache.spark.sql.catalyst.expressions.aggregate.HyperLogLogPlusPlus;
import org.apache.spark.sql.catalyst.expressions.aggregate.Mode;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.CTERelationDef;
import org.apache.spark.sql.catalyst.plans.logical.DeserializeToObject;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.HasPartitionExpressions;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Repartition;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.execution.datasources.V1WriteCommand;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;

/** One operator's keys: the values that decide a group, a partition or a match, here or above. */
public final class Keys {
  private static final List<Class<?>> MATCHING =
      List.of(
          EqualTo.class,
          EqualNullSafe.class,
          In.class,
          InSet.class,
          InSubquery.class,
          CollectSet.class,
          Mode.class,
          HyperLogLogPlusPlus.class);

  private final List<Expression> found = new ArrayList<>();
  private final Predicate<NamedExpression> isKeyAbove;

  private Keys(Predicate<NamedExpression> isKeyAbove) {
    this.isKeyAbove = isKeyAbove;
  }

  public static List<Expression> of(
      LogicalPlan node, Predicate<NamedExpression> isKeyAbove, boolean underLimit) {
    Keys keys = new Keys(isKeyAbove);
    Seqs.toList(node.expressions()).forEach(keys::addMatches);
    // The first rows of a sort need no partitioning, and any backend ranks them to the tolerance.
    if (!(node instanceof Filter || (node instanceof Sort && underLimit))) {
      keys.addThoseOf(node);
    }
    return keys.found;
  }

  private void addMatches(Expression node) {
    if (MATCHING.stream().anyMatch(kind -> kind.isInstance(node))
        || (node instanceof AggregateExpression aggregate && aggregate.isDistinct())
        || (node instanceof BinaryComparison && node.exists(PlanExpression.class::isInstance))) {
      found.add(node);
    } else if (node instanceof PlanExpression) {
      // Its children correlate it with the outer query.
      add(node.children());
    } else {
      Seqs.toList(node.children()).forEach(this::addMatches);
    }
  }

  private void addThoseOf(LogicalPlan node) {
    if (node instanceof Project project) {
      addDefinitions(project.projectList());
    } else if (node instanceof Aggregate aggregate) {
      add(aggregate.groupingExpressions());
      addDefinitions(aggregate.aggregateExpressions());
    } else if (node instanceof Window window) {
      add(window.partitionSpec());
      add(window.orderSpec());
      addDefinitions(window.windowExpressions());
    } else if (node instanceof Union) {
      addByPosition(node);
    } else if (node instanceof Generate || node instanceof DeserializeToObject) {
      if (node.producedAttributes().toSeq().exists(isKeyAbove::test)) {
        add(node.expressions());
      }
    } else if (node instanceof V1WriteCommand write) {
      add(write.requiredOrdering());
    } else if (node instanceof V2WriteCommand write) {
      addPartitionColumns(write);
    } else if (node instanceof CTERelationDef || dealsRowsOut(node)) {
      // What reads a shared CTE is not above it in this plan.
      add(node.output());
    } else {
      // Joins, sorts, repartitioning, and every operator that is not known to be harmless.
      add(node.expressions());
      add(node.references().toSeq());
    }
  }

  /** Spark sorts whole rows before a round-robin shuffle, so that a retry deals them out alike. */
  private static boolean dealsRowsOut(LogicalPlan node) {
    if (node instanceof Repartition repartition) {
      return repartition.shuffle() && repartition.numPartitions() > 1;
    }
    return node instanceof HasPartitionExpressions shuffle
        && shuffle.partitionExpressions().isEmpty();
  }

  private void addDefinitions(scala.collection.Seq<NamedExpression> columns) {
    Seqs.toList(columns).stream().filter(isKeyAbove).forEach(key -> found.add((Expression) key));
  }

  private void addByPosition(LogicalPlan union) {
    List<Attribute> output = Seqs.toList(union.output());
    for (LogicalPlan child : Seqs.toList(union.children())) {
      List<Attribute> input = Seqs.toList(child.output());
      for (int i = 0; i < output.size(); i++) {
        if (isKeyAbove.test(output.get(i))) {
          found.add(input.get(i));
        }
      }
    }
  }

  private void addPartitionColumns(V2WriteCommand write) {
    if (write.table() instanceof DataSourceV2Relation target) {
      List<String> names =
          Arrays.stream(target.table().partitioning())
              .flatMap(transform -> Arrays.stream(transform.references()))
              .map(reference -> reference.fieldNames()[0])
              .toList();
      Seqs.toList(write.query().output()).stream()
          .filter(column -> names.stream().anyMatch(column.name()::equalsIgnoreCase))
          .forEach(found::add);
    }
  }

  private void add(scala.collection.Seq<? extends Expression> keys) {
    found.addAll(Seqs.toList(keys));
  }
}
