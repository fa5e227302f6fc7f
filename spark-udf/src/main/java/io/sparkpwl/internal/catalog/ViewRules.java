package io.sparkpwl.internal.catalog;

import io.sparkpwl.internal.shim.EarlyRules;
import io.sparkpwl.internal.shim.Seqs;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.analysis.AnalysisContext;
import org.apache.spark.sql.catalyst.analysis.UnresolvedFunction;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import scala.collection.mutable.Set;

/**
 * Lets persistent views use the functions. Spark counts an extension's functions as temporary: it
 * refuses to store a view that used one, and inside a view finds only those stored with it.
 */
public final class ViewRules {
  private ViewRules() {}

  public static void injectInto(SparkSessionExtensions extensions) {
    if (EarlyRules.inject(extensions, new AdmitInViews())) {
      extensions.injectPostHocResolutionRule(session -> new ForgetOutsideViews());
    }
  }

  /** Whether the analyzer is resolving the text of a view. */
  private static boolean insideView() {
    return !AnalysisContext.get().catalogAndNamespace().isEmpty();
  }

  private static Set<String> temporaryFunctionsUsed() {
    return AnalysisContext.get().referredTempFunctionNames();
  }

  private static final class AdmitInViews extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (insideView()) {
        admit(plan);
      }
      return plan;
    }

    private static void admit(LogicalPlan plan) {
      Seqs.toList(plan.expressions()).forEach(AdmitInViews::admit);
      Seqs.toList(plan.children()).forEach(AdmitInViews::admit);
    }

    // Spark compares the name as it was typed, so the names come from the plan.
    private static void admit(Expression node) {
      if (node instanceof UnresolvedFunction call
          && AllFunctions.includes(call.nameParts().head())) {
        temporaryFunctionsUsed().add(call.nameParts().head());
      }
      Seqs.toList(node.children()).forEach(AdmitInViews::admit);
    }
  }

  private static final class ForgetOutsideViews extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (!insideView()) {
        Set<String> used = temporaryFunctionsUsed();
        Seqs.toList(used.toList()).stream().filter(AllFunctions::includes).forEach(used::remove);
      }
      return plan;
    }
  }
}
