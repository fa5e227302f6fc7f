package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.accelerator.AcceleratorRule;
import io.sparkpwl.internal.expressions.ApproxCall;
import io.sparkpwl.internal.expressions.BuiltInCall;
import io.sparkpwl.internal.expressions.OnCpu;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.gpu.Completion;
import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNaN;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** Under the RAPIDS Accelerator, turns each table call into a UDF that it runs on the GPU. */
public final class RapidsRule extends AcceleratorRule {
  public RapidsRule(SparkSession session) {
    super(session);
  }

  @Override
  protected boolean isActive() {
    return lists("spark.plugins", "com.nvidia.spark.SQLPlugin") && isOn("spark.rapids.sql.enabled");
  }

  @Override
  protected Expression lower(Expression original, LogicalPlan operator) {
    if (original instanceof OnCpu) {
      return original;
    }
    Expression node = original.mapChildren(child -> lower(child, operator));
    if (!(node instanceof TableCall call)) {
      return node;
    }
    BackendChoice choice = new Settings(session).backend();
    Optional<Completion> completion = completion(call);
    if (choice == BackendChoice.CPU || completion.isEmpty()) {
      return node;
    }
    Expression udf = udf(node, call, completion.get(), choice);
    return node instanceof ApproxCall approx ? orFormula(approx, udf) : udf;
  }

  private static Optional<Completion> completion(TableCall call) {
    if (call instanceof BuiltInCall builtIn) {
      return builtIn.function() instanceof BuiltIn twinned
          ? Completion.of(twinned)
          : Optional.empty();
    }
    if (call instanceof ApproxCall) {
      return Optional.of(Completion.CLAMP);
    }
    Table table = call.table().get().table();
    // The device clamps to the interval, but knows of no gap's edges.
    return table.outside() == Outside.CLAMP && !table.gaps().isEmpty()
        ? Optional.empty()
        : Completion.of(table.outside());
  }

  private static Expression udf(
      Expression node, TableCall call, Completion completion, BackendChoice choice) {
    // RAPIDS would expand a literal into a whole column, so constants stay inside the function.
    List<Expression> operands = call.operands();
    boolean constants = operands.stream().skip(1).allMatch(RapidsRule::isNumber);
    List<Expression> columns = constants ? operands.subList(0, 1) : operands;

    List<Expression> bound = new ArrayList<>();
    for (int i = 0; i < node.children().size(); i++) {
      if (i < columns.size()) {
        bound.add(new BoundReference(i, DataTypes.DoubleType, true));
      } else {
        bound.add(i < operands.size() ? operands.get(i) : number(Double.NaN));
      }
    }
    return new ScalaUDF(
        new RapidsFunction(node.withNewChildren(Seqs.of(bound)), completion, choice),
        DataTypes.DoubleType,
        Seqs.of(columns),
        Seqs.of(List.of()),
        Option.empty(),
        Option.apply(node.prettyName()),
        node.nullable(),
        true);
  }

  /** RAPIDS gives each branch only its own rows. NULL and NaN fail the test, as on the CPU. */
  private static Expression orFormula(ApproxCall call, Expression inTable) {
    Table table = call.table().get().table();
    Expression inside =
        new And(
            new GreaterThanOrEqual(call.first(), number(table.lo())),
            new LessThanOrEqual(call.first(), number(table.hi())));
    // In a gap the UDF gives NaN.
    Expression answered =
        table.gaps().isEmpty() ? inside : new And(inside, new Not(new IsNaN(inTable)));
    return new If(answered, inTable, call.formula());
  }

  private static boolean isNumber(Expression operand) {
    return operand instanceof Literal literal && literal.value() != null;
  }

  private static Literal number(double value) {
    return new Literal(value, DataTypes.DoubleType);
  }
}
