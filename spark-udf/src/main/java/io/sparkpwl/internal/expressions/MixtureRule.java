package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Mixture;
import io.sparkpwl.internal.functions.Mixture.Component;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;

/**
 * Gives a sum of densities of one variable, with constant weights and parameters, one table of its
 * own. A mixture score then costs one lookup and not one for each term.
 */
public final class MixtureRule extends Rule<LogicalPlan> {
  /** With fewer, the larger table costs what the lookups save. */
  private static final int FEWEST_COMPONENTS = 3;

  private record Term(BuiltInCall call, Component component) {}

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    LogicalPlan node = plan.mapChildren(this::apply);
    boolean hasCalls = node.expressions().exists(e -> e.exists(BuiltInCall.class::isInstance));
    return hasCalls ? node.mapExpressions(MixtureRule::fuse) : node;
  }

  private static Expression fuse(Expression node) {
    if (node instanceof ApproxCall) {
      return node;
    }
    List<Term> terms = new ArrayList<>();
    if (node instanceof Add && node.deterministic() && addTerms(node, 1, terms)) {
      // A sum that is refused as a whole stays as it is, so that planning makes one attempt.
      return asOneTable(node, terms).orElse(node);
    }
    return node.mapChildren(MixtureRule::fuse);
  }

  private static Optional<Expression> asOneTable(Expression sum, List<Term> terms) {
    BuiltInCall first = terms.get(0).call();
    Expression x = first.argument(0);
    double tolerance = first.table().tolerance();
    List<Component> components = terms.stream().map(Term::component).toList();
    boolean fits =
        components.stream().distinct().count() >= FEWEST_COMPONENTS
            && terms.stream()
                .map(Term::call)
                .allMatch(
                    c -> c.argument(0).semanticEquals(x) && c.table().tolerance() == tolerance);
    return fits
        ? new Mixture(components)
            .design(tolerance)
            .map(t -> ApproxCall.of(x, sum, new SharedLookup(t)))
        : Optional.empty();
  }

  /** Whether the node is made of weighted calls alone. */
  private static boolean addTerms(Expression node, double weight, List<Term> terms) {
    if (node instanceof Add sum) {
      return addTerms(sum.left(), weight, terms) && addTerms(sum.right(), weight, terms);
    }
    if (node instanceof Multiply product) {
      return product.left() instanceof Literal
          ? addTerms(product.right(), weight * constant(product.left()), terms)
          : addTerms(product.left(), weight * constant(product.right()), terms);
    }
    if (node instanceof Divide quotient) {
      return addTerms(quotient.left(), weight / constant(quotient.right()), terms);
    }
    if (node instanceof BuiltInCall call && call.function() instanceof BuiltIn density) {
      boolean standard = call.operands().size() == 1;
      double location = standard ? 0 : constant(call.argument(1));
      double scale = standard ? 1 : constant(call.argument(2));
      terms.add(new Term(call, new Component(density, weight, location, scale)));
      return !Double.isNaN(weight + location + scale);
    }
    return false;
  }

  /** NaN for anything but a constant DOUBLE. */
  private static double constant(Expression node) {
    return node instanceof Literal literal && literal.value() instanceof Double value
        ? value
        : Double.NaN;
  }
}
