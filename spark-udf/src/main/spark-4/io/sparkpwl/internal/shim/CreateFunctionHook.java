package io.sparkpwl.internal.shim;

import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.command.CreateSQLFunctionCommand;
import org.apache.spark.sql.execution.datasources.v2.V2CommandExec;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** Code that runs around each {@code CREATE FUNCTION ... RETURN} of a persistent function. */
public interface CreateFunctionHook {
  void around(SparkSession session, Runnable command);

  default void injectInto(SparkSessionExtensions extensions) {
    extensions.injectPlannerStrategy(
        session ->
            new SparkStrategy() {
              @Override
              public Seq<SparkPlan> apply(LogicalPlan plan) {
                return Seqs.of(
                    plan instanceof CreateSQLFunctionCommand command && !command.isTemp()
                        ? List.of(new PwlCreateFunctionExec(command, CreateFunctionHook.this))
                        : List.of());
              }
            });
  }

  /** Spark's command inside the hook. Public, because Catalyst copies it by reflection. */
  final class PwlCreateFunctionExec extends V2CommandExec {
    private static final long serialVersionUID = 1;

    private final CreateSQLFunctionCommand command;
    private final transient CreateFunctionHook hook;

    public PwlCreateFunctionExec(CreateSQLFunctionCommand command, CreateFunctionHook hook) {
      this.command = command;
      this.hook = hook;
    }

    @Override
    public Seq<InternalRow> run() {
      SparkSession session = session();
      hook.around(session, () -> command.run(session));
      return Seqs.of(List.of());
    }

    @Override
    public Seq<Attribute> output() {
      return command.output();
    }

    @Override
    public Seq<SparkPlan> children() {
      return Seqs.of(List.of());
    }

    @Override
    public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
      return this;
    }

    @Override
    public String simpleString(int maxFields) {
      return "Execute " + command.simpleString(maxFields);
    }

    @Override
    public int productArity() {
      return 2;
    }

    @Override
    public Object productElement(int index) {
      return index == 0 ? command : hook;
    }

    @Override
    public boolean canEqual(Object other) {
      return other instanceof PwlCreateFunctionExec;
    }
  }
}
