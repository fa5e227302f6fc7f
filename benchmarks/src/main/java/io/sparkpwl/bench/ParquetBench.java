package io.sparkpwl.bench;

import io.sparkpwl.PwlExtensions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/**
 * A local Spark that times {@code SELECT sum(…)} over Parquet, planning included. The columns are x
 * ~ N(0, 2²), wide uniform on [0, 200], t uniform on [0, 10] and p uniform on [0, 1].
 */
final class ParquetBench implements AutoCloseable {
  private static final int ROUNDS = 7;

  /** A query that has run this long is not repeated. */
  private static final long ENOUGH_NANOS = 8_000_000_000L;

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

  /** Each query's best time in ns per row. They take turns, so that drift favours none. */
  double[] race(List<Query> queries) {
    double[] best = new double[queries.size()];
    Arrays.fill(best, Double.POSITIVE_INFINITY);
    long[] spent = new long[best.length];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < best.length; i++) {
        if (spent[i] < ENOUGH_NANOS) {
          long start = System.nanoTime();
          sum(queries.get(i));
          long nanos = System.nanoTime() - start;
          spent[i] += nanos;
          best[i] = Math.min(best[i], nanos / (double) queries.get(i).rows());
        }
      }
    }
    return best;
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
