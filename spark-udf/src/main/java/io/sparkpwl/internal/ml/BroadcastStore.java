package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.util.List;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Samples within the broadcast size: every executor has them all, and scoring shuffles nothing. */
final class BroadcastStore implements SampleStore {
  private final LocalSamples samples;
  private @Nullable SparkContext context;
  private @Nullable Shipped<LocalSamples> shipped;

  BroadcastStore(LocalSamples samples) {
    this.samples = samples;
  }

  @Override
  public Algorithm algorithm(int group) {
    int size = Objects.requireNonNull(samples.block.samples().get(group)).size();
    return Algorithm.choose(samples.fit.groups.get(group).spec, size);
  }

  @Override
  public Dataset<Row> score(Dataset<Row> rows, Scoring scoring) {
    Shipped<LocalSamples> model = broadcast(rows.sparkSession());
    MapPartitionsFunction<Row, Row> score =
        part -> {
          Backend backend = TaskBackends.open(scoring.backend());
          LocalSamples local = model.get();
          boolean cdf = scoring.outputs().hasCdf();
          return new ScoredRows(
              part, local.fit, scoring, queries -> local.sum(queries, cdf, backend));
        };
    return rows.mapPartitions(score, Encoders.row(scoring.result()));
  }

  @Override
  public Shipped<LocalSamples> broadcast(SparkSession spark, String purpose) {
    return broadcast(spark);
  }

  @SuppressWarnings("ReferenceEquality") // A broadcast belongs to the context that made it.
  private synchronized Shipped<LocalSamples> broadcast(SparkSession spark) {
    if (shipped == null || context != spark.sparkContext()) {
      shipped = new Shipped<>(spark, LocalSamples.class, samples);
      context = spark.sparkContext();
    }
    return shipped;
  }

  @Override
  public JavaRDD<byte[]> blocks(SparkSession spark) {
    Shipped<LocalSamples> model = broadcast(spark);
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(List.of(0), 1)
        .map(only -> Bytes.of(model.get().block));
  }
}
