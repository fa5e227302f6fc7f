package io.sparkpwl.internal.score;

import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import scala.collection.immutable.Seq;

/** Plans {@link DensityScores} as a {@link PwlDensityExec}. */
public final class ScorePlanning extends SparkStrategy {
  /** Adds this and {@link ScoreRule} to a session, which so needs no extension. */
  static void addTo(SparkSession spark) {
    ExperimentalMethods methods = spark.experimental();
    synchronized (methods) {
      methods.extraStrategies_$eq(
          Seqs.of(with(Seqs.toList(methods.extraStrategies()), new ScorePlanning())));
      methods.extraOptimizations_$eq(
          Seqs.of(with(Seqs.toList(methods.extraOptimizations()), new ScoreRule())));
    }
  }

  private static <T> List<T> with(List<T> present, T ours) {
    return present.stream().anyMatch(ours.getClass()::isInstance)
        ? present
        : Stream.concat(present.stream(), Stream.of(ours)).toList();
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    if (!(plan instanceof Generate scores && scores.generator() instanceof DensityScores)) {
      return Seqs.of(List.of());
    }
    return Seqs.of(
        List.of(
            new PwlDensityExec(
                (Expression) scores.generator(),
                scores.requiredChildOutput(),
                scores.qualifiedGeneratorOutput(),
                planLater(scores.child()))));
  }
}
