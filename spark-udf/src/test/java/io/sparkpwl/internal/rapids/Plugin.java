package io.sparkpwl.internal.rapids;

import static org.assertj.core.api.Assertions.assertThat;

import ai.rapids.cudf.ColumnVector;
import com.nvidia.spark.RapidsUDF;
import io.sparkpwl.internal.expressions.PwlExpression;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.types.StringType;

/**
 * Evaluates a bound expression a column at a time, and each child on those rows on which RAPIDS
 * 26.06 would. The comments name the classes of its source that this follows.
 */
final class Plugin {
  /** How often all of a batch's columns were filtered, to give a child only some rows. */
  int filteredBatches;

  int udfCalls;

  /** GpuOverrides: one expression that it does not know leaves the operator to the CPU. */
  static boolean accepts(Expression root) {
    return !root.exists(
        node ->
            node instanceof PwlExpression
                || (node instanceof ScalaUDF udf && !(udf.function() instanceof RapidsUDF))
                || (node.foldable()
                    && !(node instanceof Literal)
                    && node.children().nonEmpty()
                    && !node.nodeName().equals("Alias")));
  }

  Object[] project(Expression root, List<InternalRow> rows) {
    assertThat(accepts(root)).as("RAPIDS takes %s", root).isTrue();
    evaluateRepeated(root, new HashSet<>(), rows);
    return evaluate(root, rows);
  }

  /** GpuEquivalentExpressions: what comes twice is computed first, even from AND's right side. */
  private void evaluateRepeated(Expression node, Set<Expression> seen, List<InternalRow> rows) {
    if (!seen.add(node.canonicalized())) {
      evaluate(node, rows);
      return;
    }
    List<Expression> children = Seqs.toList(node.children());
    boolean onlyFirst =
        node instanceof If
            ? children.stream().skip(1).anyMatch(Plugin::hasSideEffects)
            : (node instanceof CaseWhen || node instanceof Coalesce) && hasSideEffects(node);
    (onlyFirst ? children.subList(0, 1) : children)
        .forEach(child -> evaluateRepeated(child, seen, rows));
  }

  /** Every UDF has them, and under ANSI so do a GpuDivide and a GpuCast of a string. */
  private static boolean hasSideEffects(Expression node) {
    return node.exists(
        e ->
            e instanceof ScalaUDF
                || (e instanceof Divide quotient && quotient.failOnError())
                || (e instanceof Cast cast
                    && cast.ansiEnabled()
                    && cast.child().dataType() instanceof StringType));
  }

  private Object[] evaluate(Expression node, List<InternalRow> rows) {
    if (node.children().isEmpty()) {
      return rows.stream().map(node::eval).toArray();
    }
    List<Expression> children = Seqs.toList(node.children());
    List<Object[]> columns = new ArrayList<>();
    for (Expression child : children) {
      IntPredicate wanted = rowsFor(node, columns.size(), columns);
      columns.add(wanted == null ? evaluate(child, rows) : evaluateSome(child, rows, wanted));
    }
    if (node instanceof ScalaUDF udf) {
      return call(udf, columns, rows.size());
    }
    Object[] results = new Object[rows.size()];
    for (int row = 0; row < results.length; row++) {
      List<Expression> values = new ArrayList<>();
      for (int i = 0; i < children.size(); i++) {
        values.add(new Literal(columns.get(i)[row], children.get(i).dataType()));
      }
      results[row] = node.withNewChildren(Seqs.of(values)).eval(InternalRow.empty());
    }
    return results;
  }

  /** Null for all rows, as in GpuCoalesce, GpuNaNvl and every other GpuBinaryExpression. */
  private static IntPredicate rowsFor(Expression parent, int child, List<Object[]> earlier) {
    List<Expression> children = Seqs.toList(parent.children());
    // CudfBinaryPredicateWithSideEffect
    if ((parent instanceof And || parent instanceof Or) && child == 1) {
      Boolean decisive = parent instanceof Or;
      return hasSideEffects(children.get(1)) ? row -> !decisive.equals(earlier.get(0)[row]) : null;
    }
    // GpuIf and GpuCaseWhen filter for their values, and evaluate every condition on every row.
    IntPredicate isValue = i -> i % 2 == 1 || i == children.size() - 1;
    if ((parent instanceof If || parent instanceof CaseWhen)
        && isValue.test(child)
        && IntStream.range(0, children.size())
            .anyMatch(i -> isValue.test(i) && hasSideEffects(children.get(i)))) {
      return row ->
          child
              == IntStream.range(0, child)
                  .filter(i -> i % 2 == 0 && Boolean.TRUE.equals(earlier.get(i)[row]))
                  .map(i -> i + 1)
                  .findFirst()
                  .orElse(child % 2 == 0 ? child : -1);
    }
    return null;
  }

  private Object[] evaluateSome(Expression node, List<InternalRow> rows, IntPredicate wanted) {
    filteredBatches++;
    int[] kept = IntStream.range(0, rows.size()).filter(wanted).toArray();
    Object[] some = evaluate(node, Arrays.stream(kept).mapToObj(rows::get).toList());
    Object[] all = new Object[rows.size()];
    for (int i = 0; i < kept.length; i++) {
      all[kept[i]] = some[i];
    }
    return all;
  }

  private Object[] call(ScalaUDF udf, List<Object[]> columns, int rows) {
    udfCalls++;
    ColumnVector[] inputs = new ColumnVector[columns.size()];
    Arrays.setAll(inputs, i -> Columns.of(udf.children().apply(i).dataType(), columns.get(i)));
    try (ColumnVector result = onExecutor(udf).evaluateColumnar(rows, inputs)) {
      return result.toDoubles();
    } finally {
      Arrays.stream(inputs).forEach(ColumnVector::close);
    }
  }

  static RapidsUDF onExecutor(ScalaUDF udf) {
    return (RapidsUDF) SerializationUtils.clone((Serializable) udf.function());
  }
}
