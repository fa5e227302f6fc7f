package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.BroadcastModel;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.PassingPlan;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.AttributeSet$;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.DataTypes;
import scala.collection.immutable.Seq;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/**
 * {@code PwlDensity} in a plan: passes its child's rows on, in their partitions and their order,
 * with a model's scores appended.
 */
public final class PwlDensityExec extends PassingPlan {
  @Serial private static final long serialVersionUID = 1;

  private final Expression generator;
  private final Seq<Attribute> passed;
  private final Seq<Attribute> scores;
  private final SparkPlan child;

  /** Public, with the product's elements in order, because Catalyst copies by reflection. */
  public PwlDensityExec(
      Expression generator,
      scala.collection.Seq<Attribute> passed,
      scala.collection.Seq<Attribute> scores,
      SparkPlan child) {
    this.generator = generator;
    this.passed = Seqs.of(Seqs.toList(passed));
    this.scores = Seqs.of(Seqs.toList(scores));
    this.child = child;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    Scoring scoring = ((DensityScores) generator).scoring();
    List<Expression> output = new ArrayList<>(bound(Seqs.toList(passed)));
    scores.foreach(score -> output.add(new Literal(0.0, DataTypes.DoubleType)));
    RowSplitter splitter =
        new RowSplitter(scoring, bound(Seqs.toList(generator.children())), output);
    JavaRDD<InternalRow> rows = child.execute().toJavaRDD();
    RDD<InternalRow> scored = score(splitter, rows).rdd();
    // A key's last digits depend on the order of the rows, so Spark must not mix two runs' output.
    boolean orderSensitive = scoring.key() && scoring.dependsOnBatch();
    return scored.mapPartitionsWithIndex(
        new Unchanged(), true, orderSensitive, ClassTag$.MODULE$.apply(InternalRow.class));
  }

  private static final class Unchanged
      extends AbstractFunction2<
          Object, scala.collection.Iterator<InternalRow>, scala.collection.Iterator<InternalRow>>
      implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    @Override
    public scala.collection.Iterator<InternalRow> apply(
        Object partition, scala.collection.Iterator<InternalRow> rows) {
      return rows;
    }
  }

  private JavaRDD<InternalRow> score(RowSplitter splitter, JavaRDD<InternalRow> rows) {
    if (splitter.scoring().model() instanceof DistributedModel model) {
      return DistributedScoring.score(splitter, model, schema(), rows);
    }
    BroadcastValue<Block> model = ((BroadcastModel.Shared) splitter.scoring().model()).block();
    return rows.mapPartitions(part -> new ScoredRows(splitter, model.get(), part));
  }

  private List<Expression> bound(List<? extends Expression> expressions) {
    return Seqs.toList(
        BindReferences.bindReferences(
            Seqs.<Expression>of(expressions),
            org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(
                child.output())));
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.of(
        Stream.concat(Seqs.toList(passed).stream(), Seqs.toList(scores).stream()).toList());
  }

  @Override
  public AttributeSet producedAttributes() {
    return AttributeSet$.MODULE$.apply(Seqs.<Expression>of(Seqs.toList(scores)));
  }

  @Override
  protected SparkPlan withChild(SparkPlan newChild) {
    return new PwlDensityExec(generator, passed, scores, newChild);
  }

  @Override
  protected List<Object> elements() {
    return List.of(generator, passed, scores, child);
  }
}
