package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Generator;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Enumeration;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * A model's scores, as a generator of exactly one row. Spark prunes columns and pushes filters
 * through a generator as through a projection, but never copies one into a filter or moves it below
 * a join. {@link ScorePlanning} plans it as a {@link PwlDensityExec}.
 */
public final class DensityScores extends ScoreExpression<Scoring>
    implements Generator, CodegenFallback {
  @Serial private static final long serialVersionUID = 1;

  public DensityScores(scala.collection.Seq<Expression> children, Scoring scoring) {
    super(children, scoring);
  }

  @Override
  Scoring scoring() {
    return spec;
  }

  /** {@code child} with the scores appended as {@code outputs}. */
  LogicalPlan over(LogicalPlan child, List<Attribute> outputs) {
    return new Generate(this, Seqs.of(List.of()), false, Option.empty(), Seqs.of(outputs), child);
  }

  static Alias named(Expression value, String name) {
    return new Alias(
        value,
        name,
        NamedExpression.newExprId(),
        Seqs.of(List.of()),
        Option.empty(),
        Seqs.of(List.of()));
  }

  static Attribute newOutput(String name) {
    return DataTypeUtils.toAttribute(DataTypes.createStructField(name, DataTypes.DoubleType, true));
  }

  @Override
  public StructType elementSchema() {
    return DataTypes.createStructType(
        spec.scores().stream()
            .map(score -> DataTypes.createStructField(score.name(), DataTypes.DoubleType, true))
            .toList());
  }

  @Override
  public DataType dataType() {
    return DataTypes.createArrayType(elementSchema());
  }

  @Override
  public boolean nullable() {
    return false;
  }

  /** Only for a session that lacks {@link ScorePlanning}. */
  @Override
  public Seq<InternalRow> eval(InternalRow input) {
    return Seqs.of(List.of(scoreOne(input)));
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return CodegenFallback.super.doGenCode(context, result);
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new DensityScores(Seqs.of(children), spec);
  }

  @Override
  public String prettyName() {
    return "pwl_kde";
  }

  @Override
  public Seq<Enumeration.Value> nodePatterns() {
    return Seqs.of(List.of(TreePattern.GENERATOR()));
  }

  /** Scala's setter of the trait's field, as Scala 2.13 declares it. Nothing calls it. */
  @SuppressWarnings("MissingOverride")
  public void org$apache$spark$sql$catalyst$expressions$Generator$_setter_$nodePatterns_$eq(
      Seq<Enumeration.Value> unused) {}

  /** The same, as Scala 2.12 declares it. */
  @SuppressWarnings("MissingOverride")
  public void org$apache$spark$sql$catalyst$expressions$Generator$_setter_$nodePatterns_$eq(
      scala.collection.Seq<Enumeration.Value> unused) {}
}
