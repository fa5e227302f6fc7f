package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.BackendChoice;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * One use of a model: all that a task needs to score rows.
 *
 * @param layout with a weight column only for leave-one-out scores
 * @param frequency whether a weight is a count of rows
 * @param key whether a score decides where a later shuffle sends its row
 */
public record Scoring(
    FittedModel.Handle model,
    RowLayout layout,
    List<Score> scores,
    boolean leaveOneOut,
    boolean frequency,
    BackendChoice backend,
    boolean key)
    implements Serializable {

  Scoring asKey() {
    return new Scoring(model, layout, scores, leaveOneOut, frequency, backend, true);
  }

  /** Whether a score's last digits can differ from one run to the next. */
  boolean dependsOnBatch() {
    return layout.dimensions() > 1 || model instanceof DistributedModel;
  }

  /** Reads a row as a query, whose weight is that which its score leaves out. */
  KeyedPoint readQuery(RowLayout.Reader reader, InternalRow inputs) {
    KeyedPoint query = reader.read(inputs);
    // A row without a weight was not fitted, and a count stands for rows that go one at a time.
    if (!leaveOneOut || Double.isNaN(query.weight)) {
      query.weight = 0;
    } else if (frequency) {
      query.weight = Math.min(query.weight, 1);
    }
    return query;
  }

  /** As a plan shows it. */
  @Override
  public String toString() {
    return (model instanceof DistributedModel ? "distributed" : "broadcast")
        + (leaveOneOut ? ", leave-one-out" : "");
  }
}
