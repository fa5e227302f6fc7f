package io.sparkpwl.internal.rapids;

import io.sparkpwl.internal.accelerator.AcceleratorRule;
import io.sparkpwl.internal.accelerator.FailureCheck;
import io.sparkpwl.internal.expressions.ApproxCall;
import io.sparkpwl.internal.expressions.Conjuncts;
import io.sparkpwl.internal.expressions.ExactCall;
import io.sparkpwl.internal.expressions.OnCpu;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.Settings;
import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LocalLimit;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Sort;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** Under the RAPIDS Accelerator, turns each call into one UDF that it runs on the GPU. */
public final class RapidsRule extends AcceleratorRule {
  public RapidsRule(SparkSession session) {
    super(session);
  }

  @Override
  protected boolean isActive() {
    return lists("spark.plugins", "com.nvidia.spark.SQLPlugin") && isOn("spark.rapids.sql.enabled");
  }

  /** Under a limit Spark stops at the last row that it needs, and RAPIDS at the batch's end. */
  @Override
  protected LogicalPlan prepare(LogicalPlan operator) {
    return operator instanceof LocalLimit limit && !isSorted(limit.child())
        ? limit.mapChildren(RapidsRule::withFailuresOnCpu)
        : operator;
  }

  /** Both take a sort's first rows before they project them. */
  private static boolean isSorted(LogicalPlan plan) {
    return (plan instanceof Project project ? project.child() : plan) instanceof Sort;
  }

  private static LogicalPlan withFailuresOnCpu(LogicalPlan plan) {
    return plan instanceof Project || plan instanceof Filter
        ? (LogicalPlan)
            plan.mapChildren(RapidsRule::withFailuresOnCpu)
                .mapExpressions(RapidsRule::withFailuresOnCpu)
        : plan;
  }

  private static Expression withFailuresOnCpu(Expression node) {
    if (node instanceof OnCpu) {
      return node;
    }
    return isCall(node)
            && NormalLogDensity.inArithmetic(node).isEmpty()
            && CallInputs.cut(node).map(RapidsRule::mayFail).orElse(true)
        ? OnCpu.of(node)
        : node.mapChildren(RapidsRule::withFailuresOnCpu);
  }

  @Override
  protected Expression lower(Expression root, LogicalPlan operator) {
    if (!root.exists(RapidsRule::isCall) || backend() == BackendChoice.CPU) {
      return root;
    }
    if (operator instanceof Filter) {
      return lowerCondition(root);
    }
    // RAPIDS computes a join's UDFs under it, and so for rows with no match too.
    return lower(root, operator instanceof Join ? Demand.UNKNOWN : Demand.ALL);
  }

  /** Each part is a condition of its own, since a scan may yet take any of them away. */
  private Expression lowerCondition(Expression condition) {
    List<Expression> parts = Conjuncts.of(condition);
    List<Expression> lowered = new ArrayList<>();
    Demand demand = Demand.ALL;
    for (Expression part : parts) {
      demand = ShortCircuits.afterNullChecks(part, parts, demand);
      lowered.add(lower(part, demand));
      demand = ShortCircuits.afterConjunct(lowered.get(lowered.size() - 1), demand);
    }
    return Conjuncts.joined(lowered);
  }

  private Expression lower(Expression node, Demand demand) {
    if (node instanceof OnCpu) {
      return node;
    }
    if (isCall(node)) {
      return repeatsAFailure(node) ? lowerInABranch(node, demand) : lowerCall(node, demand);
    }
    List<Expression> children = new ArrayList<>(Seqs.toList(node.children()));
    for (int i : ShortCircuits.order(node)) {
      if (children.get(i).exists(RapidsRule::isCall)) {
        children.set(i, lower(children.get(i), ShortCircuits.of(node, i, children, demand)));
      }
    }
    return node.withNewChildren(Seqs.of(children));
  }

  private Expression lowerCall(Expression call, Demand demand) {
    return NormalLogDensity.inArithmetic(call)
        .map(arithmetic -> lower(arithmetic, demand))
        .or(() -> CallInputs.cut(call).flatMap(cut -> udf(call, cut, demand)))
        .orElseGet(() -> OnCpu.of(call));
  }

  /** Whether lowering writes an operand that can fail twice. */
  private static boolean repeatsAFailure(Expression call) {
    if (call instanceof ApproxCall) {
      return CallInputs.cut(call).stream()
          .flatMap(cut -> cut.inputs().stream().skip(1))
          .anyMatch(FailureCheck::mayFail);
    }
    return NormalLogDensity.inArithmetic(call).filter(FailureCheck::mayFail).isPresent();
  }

  /** What comes twice is computed first and for all rows, unless it is in a branch of an IF. */
  private Expression lowerInABranch(Expression call, Demand demand) {
    if (!demand.known()) {
      return OnCpu.of(call);
    }
    Expression lowered = lowerCall(call, Demand.ALL);
    return demand
        .guard()
        .<Expression>map(guard -> new If(guard, lowered, new Literal(null, DataTypes.DoubleType)))
        .orElse(lowered);
  }

  /** Empty for a call that might fail for a row that Spark would skip. */
  private Optional<Expression> udf(Expression call, CallInputs.Cut cut, Demand demand) {
    Demand guarded = mayFail(cut) ? demand : Demand.ALL;
    if (!guarded.known()) {
      return Optional.empty();
    }
    List<Expression> arguments = new ArrayList<>();
    Demand ofNext = demand;
    for (Expression input : cut.inputs()) {
      Expression argument = lower(input, ofNext);
      arguments.add(argument);
      // Except in a formula, the first NULL operand ends a call.
      if (!(call instanceof ApproxCall)) {
        ofNext = ShortCircuits.whereNotNull(input, argument, ofNext);
        guarded = guarded.orNull(argument);
      }
    }
    Optional<Expression> guard = guarded.guard();
    guard.ifPresent(arguments::add);
    return Optional.of(
        new ScalaUDF(
            new RapidsFunction(cut.bound(), backend()),
            DataTypes.DoubleType,
            Seqs.of(arguments),
            Seqs.of(List.of()),
            Option.empty(),
            Option.apply(call.prettyName()),
            call.nullable() || arguments.stream().anyMatch(Expression::nullable),
            true));
  }

  private BackendChoice backend() {
    return new Settings(session).backend();
  }

  private static boolean mayFail(CallInputs.Cut cut) {
    return FailureCheck.mayFail(cut.bound().call());
  }

  private static boolean isCall(Expression node) {
    return node instanceof TableCall || node instanceof ExactCall;
  }
}
