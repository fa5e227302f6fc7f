package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.TestSpark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Small DataFrames for the estimator's tests, in one session. */
final class Frames {
  static final String BROADCAST_SIZE = "spark.pwl.kde.broadcastSize";

  final SparkSession spark = TestSpark.newSession();

  /** Makes every model that is fitted or loaded from now on stay distributed, or not. */
  Frames distributed(boolean distributed) {
    spark.conf().set(BROADCAST_SIZE, distributed ? "0" : "64m");
    return this;
  }

  /** From SQL's {@code VALUES rows AS t(columns)}. */
  Dataset<Row> values(String columns, String rows) {
    return spark.sql("SELECT * FROM VALUES " + rows + " AS t(" + columns + ")");
  }

  /** Columns x0, x1 and so on, from points that stand one after another. */
  Dataset<Row> points(int dimensions, double... coordinates) {
    List<Row> rows = new ArrayList<>();
    for (int at = 0; at < coordinates.length; at += dimensions) {
      rows.add(
          RowFactory.create(Arrays.stream(coordinates, at, at + dimensions).boxed().toArray()));
    }
    String ddl =
        Arrays.stream(names(dimensions)).map(n -> n + " double").collect(Collectors.joining(","));
    return spark.createDataFrame(rows, StructType.fromDDL(ddl));
  }

  static String[] names(int dimensions) {
    return IntStream.range(0, dimensions).mapToObj(k -> "x" + k).toArray(String[]::new);
  }

  static double[] normal(long seed, int count, double spread) {
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.range(0, count).mapToDouble(i -> spread * random.nextGaussian()).toArray();
  }

  /** The named columns of each row, one row after another. */
  static double[] numbers(List<Row> rows, String... columns) {
    return rows.stream()
        .flatMapToDouble(
            row -> Arrays.stream(columns).mapToDouble(c -> row.<Number>getAs(c).doubleValue()))
        .toArray();
  }

  static List<Object> column(Dataset<Row> rows, String name) {
    return rows.collectAsList().stream().map(row -> row.getAs(name)).toList();
  }

  /** Checks the default outputs of every {@code stride}-th row against the oracle. */
  static void check(
      DirectDensity exact, List<Row> scored, double tolerance, int stride, String... columns) {
    double[] queries = numbers(scored, columns);
    assertThat(scored).isNotEmpty();
    for (int q = 0; q < scored.size(); q += stride) {
      double logDensity = scored.get(q).getAs("log_density");
      exact.check(queries, q, logDensity, tolerance);
      double density = scored.get(q).getAs("density");
      assertThat(Math.abs(density - Math.exp(logDensity)))
          .isLessThanOrEqualTo(4 * Math.ulp(density));
    }
  }
}
