package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.Algorithm;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Where a model's samples live, and so how rows meet them. */
sealed interface SampleStore permits BroadcastStore, DistributedStore {
  Algorithm algorithm(int group);

  /** Scores rows that have the scoring's input columns after their own. */
  Dataset<Row> score(Dataset<Row> rows, Scoring scoring);

  /**
   * All the samples, for each executor.
   *
   * @param purpose what needs them, for the error if they are too many
   */
  Shipped<LocalSamples> broadcast(SparkSession spark, String purpose);

  /** The samples, as serialized {@link Block}s. */
  JavaRDD<byte[]> blocks(SparkSession spark);
}
