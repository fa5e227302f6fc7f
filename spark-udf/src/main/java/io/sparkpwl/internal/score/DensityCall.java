package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * One of a model's scores, as a function. {@link ScoreRule} turns most calls into {@link
 * DensityScores}; any other is scored a row at a time.
 */
public final class DensityCall extends ScoreExpression<DensityCall.Spec>
    implements CodegenFallback {
  @Serial private static final long serialVersionUID = 1;

  /** The call's name, and which of the scoring's scores it gives. */
  public record Spec(String name, Scoring scoring, int score) implements Serializable {}

  public DensityCall(scala.collection.Seq<Expression> children, Spec spec) {
    super(children, spec);
  }

  @Override
  Scoring scoring() {
    return spec.scoring;
  }

  @Override
  public @Nullable Object eval(InternalRow input) {
    return scoreOne(input).get(spec.score, DataTypes.DoubleType);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return CodegenFallback.super.doGenCode(context, result);
  }

  @Override
  public DataType dataType() {
    return DataTypes.DoubleType;
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new DensityCall(Seqs.of(children), spec);
  }

  @Override
  public String prettyName() {
    return spec.name;
  }

  /** The groups come last among the children, but first in a call. */
  private Stream<Expression> asCalled() {
    List<Expression> arguments = new ArrayList<>(Seqs.toList(children()));
    Collections.rotate(arguments, scoring().layout().inputs().groupCols().size());
    return arguments.stream();
  }

  @Override
  public String sql() {
    return asCalled().map(Expression::sql).collect(Collectors.joining(", ", spec.name + "(", ")"));
  }

  @Override
  public String toString() {
    return asCalled()
        .map(Expression::toString)
        .collect(Collectors.joining(", ", spec.name + "(", ")"));
  }
}
