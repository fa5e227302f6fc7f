package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.expressions.OnCpu;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.catalyst.expressions.ConditionalExpression;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.LambdaFunction;
import org.apache.spark.sql.catalyst.expressions.NaNvl;
import org.apache.spark.sql.catalyst.expressions.NamedExpression$;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;

/**
 * Replaces calls by columns that a batch computes. One that the batch cannot {@linkplain
 * BatchedCall#finishes finish} becomes {@code nanvl(answer, call)}, so that its own code handles
 * whatever a table does not: NULL, tails and errors.
 */
final class HoistedCalls {
  private final List<Expression> calls = new ArrayList<>();
  private final List<Attribute> answers = new ArrayList<>();

  List<Expression> calls() {
    return calls;
  }

  List<Attribute> answers() {
    return answers;
  }

  Expression replaceIn(Expression node) {
    if (node instanceof TableCall call
        && node.deterministic()
        && !node.exists(PlanExpression.class::isInstance)) {
      return BatchedCall.finishes(call)
          ? answerFor(node, node.nullable())
          : new NaNvl(answerFor(node, false), node);
    }
    if (node instanceof LambdaFunction || node instanceof OnCpu) {
      return node;
    }
    if (node instanceof ConditionalExpression) {
      // Of IF, CASE, coalesce and their like, only the first child is sure to be evaluated.
      List<Expression> children = new ArrayList<>(Seqs.toList(node.children()));
      children.set(0, replaceIn(children.get(0)));
      return node.withNewChildren(Seqs.of(children));
    }
    return node.mapChildren(this::replaceIn);
  }

  private Attribute answerFor(Expression call, boolean nullable) {
    for (int i = 0; i < calls.size(); i++) {
      if (calls.get(i).semanticEquals(call)) {
        return answers.get(i);
      }
    }
    Attribute answer =
        new AttributeReference(
            "_pwl" + calls.size(),
            DataTypes.DoubleType,
            nullable,
            Metadata.empty(),
            NamedExpression$.MODULE$.newExprId(),
            Seqs.of(List.of()));
    calls.add(call);
    answers.add(answer);
    return answer;
  }
}
