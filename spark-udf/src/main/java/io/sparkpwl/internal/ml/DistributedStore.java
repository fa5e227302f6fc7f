package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.Algorithm;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Samples over the broadcast size: they stay on the executors as cached blocks. */
final class DistributedStore implements SampleStore {
  private final Shipped<FittedGroups> fit;
  private final JavaRDD<byte[]> blocks;
  private final Shipped<Grids> grids;
  private final long bytes;
  private final long limit;

  /** {@code blocks} are arranged and persisted, and take {@code bytes}. */
  DistributedStore(
      SparkSession spark,
      Shipped<FittedGroups> fit,
      JavaRDD<byte[]> blocks,
      long bytes,
      long limit) {
    this.fit = fit;
    this.blocks = blocks;
    this.bytes = bytes;
    this.limit = limit;
    grids = new Shipped<>(spark, Grids.class, Grids.build(spark, fit, blocks, limit));
  }

  @Override
  public Algorithm algorithm(int group) {
    return grids.get().has(group)
        ? Algorithm.GRID
        : Algorithm.choose(fit.get().groups.get(group).spec, 0);
  }

  @Override
  public Dataset<Row> score(Dataset<Row> rows, Scoring scoring) {
    if (rows.isStreaming()) {
      throw tooLarge("Scoring a streaming DataFrame");
    }
    JavaRDD<Row> scored = new BlockJoin(fit, grids, scoring).score(rows.toJavaRDD(), blocks);
    return rows.sparkSession().createDataFrame(scored, scoring.result());
  }

  @Override
  public Shipped<LocalSamples> broadcast(SparkSession spark, String purpose) {
    throw tooLarge(purpose);
  }

  private IllegalArgumentException tooLarge(String purpose) {
    return new IllegalArgumentException(
        ("%s needs a broadcast model, but this one has %d bytes of samples and %s was %d. Raise the"
                + " setting and fit or load the model again, or fit on fewer rows.")
            .formatted(purpose, bytes, KdeSettings.BROADCAST_SIZE, limit));
  }

  @Override
  public JavaRDD<byte[]> blocks(SparkSession spark) {
    return blocks;
  }
}
