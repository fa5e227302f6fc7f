package io.sparkpwl.bench;

import io.sparkpwl.PwlExtensions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A local Spark that times queries over Parquet, planning included. The columns are x ~ N(0, 2²),
 * wide uniform on [0, 200], t uniform on [0, 10], p uniform on [0, 1] and g, one of 100 groups.
 */
final class ParquetBench implements AutoCloseable {
  private static final List<String> COLUMNS =
      List.of(
          "2 * randn(1) AS x",
          "200 * rand(2) AS wide",
          "10 * rand(3) AS t",
          "rand(4) AS p",
          "int(100 * rand(5)) AS g");

  /** What a query does with its expression's values. */
  enum Use {
    SUM("`sum`"),
    GROUP_BY("group-by"),
    WRITE("write");

    final String label;

    Use(String label) {
      this.label = label;
    }
  }

  /** A query to time, under the given settings. */
  record Query(Use use, String expression, long rows, Map<String, String> settings) {
    Query(String expression, long rows, Map<String, String> settings) {
      this(Use.SUM, expression, rows, settings);
    }
  }

  final SparkSession spark;

  ParquetBench(int cores) {
    spark =
        SparkSession.builder()
            .master("local[" + cores + "]")
            .config("spark.ui.enabled", false)
            .config("spark.sql.extensions", PwlExtensions.class.getName())
            .getOrCreate();
  }

  /** Runs the query, and gives a way to the mean of its values that costs the query no time. */
  private DoubleSupplier run(Query query) {
    String table = table(query.rows());
    query.settings().forEach(spark.conf()::set);
    try {
      return switch (query.use()) {
        case SUM -> {
          double sum =
              spark
                  .sql("SELECT sum(%s) FROM %s".formatted(query.expression(), table))
                  .first()
                  .getDouble(0);
          yield () -> sum / (double) query.rows();
        }
        case GROUP_BY -> {
          List<Row> groups =
              spark
                  .sql("SELECT g, avg(%s) FROM %s GROUP BY g".formatted(query.expression(), table))
                  .collectAsList();
          yield () ->
              groups.stream().mapToDouble(group -> group.getDouble(1)).average().orElseThrow();
        }
        case WRITE -> {
          String path = folder("written").toString();
          spark
              .sql("SELECT %s AS y FROM %s".formatted(query.expression(), table))
              .write()
              .mode("overwrite")
              .parquet(path);
          yield () -> spark.read().parquet(path).selectExpr("avg(y)").first().getDouble(0);
        }
      };
    } finally {
      query.settings().keySet().forEach(spark.conf()::unset);
    }
  }

  double mean(Query query) {
    return run(query).getAsDouble();
  }

  Race race(List<Query> queries) {
    return Race.of(
        queries,
        query -> {
          var unused = run(query);
          return (double) query.rows();
        });
  }

  /** Fails unless the two agree to {@code tolerance} per row. */
  void requireEqual(Query ours, Query peer, double tolerance) {
    double difference = Math.abs(mean(ours) - mean(peer));
    if (!(difference <= tolerance)) {
      throw new IllegalStateException("%s and %s differ by %s".formatted(ours, peer, difference));
    }
  }

  /** The files are written on first use, and kept with the build. */
  private String table(long rows) {
    String name = "rows" + rows;
    if (!spark.catalog().tableExists(name)) {
      Path folder = folder("%s-%x".formatted(name, COLUMNS.hashCode()));
      if (!Files.exists(folder.resolve("_SUCCESS"))) {
        System.err.printf("Writing %,d rows to %s%n", rows, folder);
        spark
            .range(0, rows, 1, 8)
            .selectExpr(COLUMNS.toArray(String[]::new))
            .write()
            .mode("overwrite")
            .parquet(folder.toString());
      }
      spark.read().parquet(folder.toString()).createOrReplaceTempView(name);
    }
    return name;
  }

  private static Path folder(String name) {
    return Path.of(System.getProperty("pwl.root", "."), "target", "bench", name);
  }

  @Override
  public void close() {
    spark.stop();
  }
}
