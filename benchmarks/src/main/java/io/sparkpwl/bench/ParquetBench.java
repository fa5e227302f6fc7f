package io.sparkpwl.bench;

import io.sparkpwl.PwlExtensions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/**
 * A local Spark that times {@code SELECT sum(…)} over Parquet, planning included. The columns are x
 * ~ N(0, 2²), wide uniform on [0, 200], t uniform on [0, 10] and p uniform on [0, 1].
 */
final class ParquetBench implements AutoCloseable {

  /** A sum to time, under the given settings. */
  record Query(String expression, long rows, Map<String, String> settings) {}

  final SparkSession spark;

  ParquetBench(int cores) {
    spark =
        SparkSession.builder()
            .master("local[" + cores + "]")
            .config("spark.ui.enabled", false)
            .config("spark.sql.extensions", PwlExtensions.class.getName())
            .getOrCreate();
  }

  double sum(Query query) {
    String table = table(query.rows());
    query.settings().forEach(spark.conf()::set);
    try {
      return spark
          .sql("SELECT sum(%s) FROM %s".formatted(query.expression(), table))
          .first()
          .getDouble(0);
    } finally {
      query.settings().keySet().forEach(spark.conf()::unset);
    }
  }

  Race race(List<Query> queries) {
    return Race.of(
        queries,
        query -> {
          sum(query);
          return (double) query.rows();
        });
  }

  /** Fails unless the two agree to {@code tolerance} per row. */
  void requireEqual(Query ours, Query peer, double tolerance) {
    double difference = Math.abs(sum(ours) - sum(peer));
    if (!(difference <= tolerance * (double) peer.rows())) {
      throw new IllegalStateException("%s and %s differ by %s".formatted(ours, peer, difference));
    }
  }

  /** The files are written on first use, and kept with the build. */
  private String table(long rows) {
    String name = "rows" + rows;
    if (!spark.catalog().tableExists(name)) {
      Path folder = Path.of(System.getProperty("pwl.root", "."), "target", "bench", name);
      if (!Files.exists(folder.resolve("_SUCCESS"))) {
        System.err.printf("Writing %,d rows to %s%n", rows, folder);
        spark
            .range(0, rows, 1, 8)
            .selectExpr(
                "2 * randn(1) AS x", "200 * rand(2) AS wide", "10 * rand(3) AS t", "rand(4) AS p")
            .write()
            .mode("overwrite")
            .parquet(folder.toString());
      }
      spark.read().parquet(folder.toString()).createOrReplaceTempView(name);
    }
    return name;
  }

  @Override
  public void close() {
    spark.stop();
  }
}
