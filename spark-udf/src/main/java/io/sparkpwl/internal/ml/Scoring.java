package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.runtime.BackendChoice;
import java.io.Serializable;
import org.apache.spark.sql.types.StructType;

/**
 * One call of {@code transform}.
 *
 * @param inputs with a weight column only for leave-one-out scores
 * @param result the user's columns and then the outputs
 */
record Scoring(
    Inputs inputs, Outputs outputs, boolean leaveOneOut, BackendChoice backend, StructType result)
    implements Serializable {
  /** The number of the user's columns, which the inputs follow in a row to be scored. */
  int userColumns() {
    return result.length() - outputs.names().size();
  }
}
