package io.sparkpwl.internal.score;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.BroadcastModel;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;

/** Scores one row at a time on the CPU, where Spark's plan has no place for a batch. */
final class SingleRowScorer {
  private final Scoring scoring;
  private final List<Expression> inputs;
  private final Block model;
  private final RowLayout.Reader reader;
  private final QueryBatch batch;
  private final Backend backend = TaskBackend.onCpu();

  SingleRowScorer(Scoring scoring, List<Expression> inputs) {
    if (!(scoring.model() instanceof BroadcastModel.Shared shared)) {
      throw new IllegalStateException(
          "The scores of a distributed model are being used in another SparkSession than the one"
              + " that transformed the rows. Use that one, or set spark.sql.extensions to"
              + " io.sparkpwl.PwlExtensions.");
    }
    this.scoring = scoring;
    this.inputs = inputs;
    model = shared.block().get();
    reader = scoring.layout().reader();
    batch = new QueryBatch(scoring);
  }

  /** A row of the scores. */
  InternalRow score(InternalRow row) {
    Object[] values = new Object[inputs.size()];
    Arrays.setAll(values, i -> inputs.get(i).eval(row));
    batch.clear();
    batch.add(scoring.readQuery(reader, new GenericInternalRow(values)));
    batch.score(model::find, backend);
    InternalRow scores = new GenericInternalRow(scoring.scores().size());
    batch.write(0, scores);
    return scores;
  }
}
