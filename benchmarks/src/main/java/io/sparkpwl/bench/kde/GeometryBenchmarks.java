package io.sparkpwl.bench.kde;

import static org.apache.spark.sql.functions.sum;

import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.ml.KernelDensityModel;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What a geometry or a rule costs, beside the plain job on the same rows. */
final class GeometryBenchmarks {
  private static final double RADIUS_KM = 6371.0088;

  private GeometryBenchmarks() {}

  /** The Gaussian kernel between a query and a row, as SQL, for a model's bandwidths. */
  private interface DirectKernel {
    String between(Row query, double[] h);
  }

  static void geometries() throws IOException {
    try (SparkSession spark = Workload.session(2)) {
      for (int d = 1; d <= 2; d++) {
        long count = d == 1 ? 5_000_000 : 1_000_000;
        double[] zeros = new double[d];
        // The rows crowd at the ends, where images cost the most.
        compare(
            "a lower bound",
            rows(spark, count, "-ln(rand(1)) AS x0", "-ln(rand(1000)) AS x1"),
            plain(d),
            plain(d).setLowerBounds(zeros),
            images("", "-"));
        compare(
            "a period",
            rows(spark, count, "pmod(3 * randn(1), 24) AS x0", "pmod(3 * randn(1000), 24) AS x1"),
            plain(d),
            plain(d).setPeriods(Arrays.stream(zeros).map(any -> 24).toArray()),
            images("", "24 + ", "-24 + "));
      }
      full(rows(spark, 1_000_000, "randn(1) AS x0", "randn(1) + randn(1000) / 2 AS x1"));
      globe(rows(spark, 1_000_000, "20 * randn(1) AS lon", "10 * randn(1000) AS lat"));
    }
  }

  private static void full(Dataset<Row> rows) {
    double r = rows.stat().corr("x0", "x1");
    compare(
        "a full covariance",
        rows,
        plain(2),
        plain(2).setCovariance("full"),
        (query, h) -> {
          String second =
              "%sD + %sD * (x0 - %sD)"
                  .formatted(query.getDouble(1), r * h[1] / h[0], query.getDouble(0));
          return normal("x0 - %sD".formatted(query.getDouble(0)), h[0])
              + " * "
              + normal("x1 - (" + second + ")", h[1] * Math.sqrt(1 - r * r));
        });
  }

  private static void globe(Dataset<Row> degrees) {
    compare(
        "the globe",
        degrees.selectExpr(
            RADIUS_KM + "D * cos(radians(lat)) * cos(radians(lon)) AS x0",
            RADIUS_KM + "D * cos(radians(lat)) * sin(radians(lon)) AS x1",
            RADIUS_KM + "D * sin(radians(lat)) AS x2",
            "*"),
        plain(3).setBandwidth(100),
        plain(2).setInputCols("lon", "lat").setGeographic(true).setBandwidth(100),
        (query, h) ->
            images("").between(query, new double[] {100, 100, 100}) + " * 100 * sqrt(2 * pi())");
  }

  /** Each image of a coordinate is written as what stands before it. */
  private static DirectKernel images(String... prefixes) {
    return (query, h) ->
        IntStream.range(0, h.length)
            .mapToObj(
                k ->
                    Arrays.stream(prefixes)
                        .map(
                            prefix ->
                                normal(
                                    "%sx%d - %sD".formatted(prefix, k, query.getDouble(k)), h[k]))
                        .collect(Collectors.joining(" + ", "(", ")")))
            .collect(Collectors.joining(" * "));
  }

  private static String normal(String offset, double h) {
    return "exp(-pow((%s) / %sD, 2) / 2) / %sD".formatted(offset, h, h * Math.sqrt(2 * Math.PI));
  }

  private static Dataset<Row> rows(SparkSession spark, long count, String... columns) {
    return spark.range(0, count, 1, Workload.PARTITIONS).selectExpr(columns);
  }

  private static KernelDensity plain(int dimensions) {
    return new KernelDensity().setInputCols(Workload.names(dimensions));
  }

  private static void compare(
      String name,
      Dataset<Row> rows,
      KernelDensity plain,
      KernelDensity shaped,
      DirectKernel kernel) {
    rows.cache().count();
    Function<KernelDensity, Row> job =
        estimator -> estimator.fit(rows).transform(rows).select(sum("log_density")).first();
    double[] seconds = EngineBenchmarks.bestOf(3, () -> job.apply(shaped), () -> job.apply(plain));
    KernelDensityModel model = shaped.fit(rows);
    for (Row query :
        model.transform(rows.orderBy("x0").limit(2).union(rows.limit(1))).collectAsList()) {
      String direct = "avg(%s)".formatted(kernel.between(query, model.fittedBandwidth()));
      Workload.requireClose(query.getAs("density"), rows.selectExpr(direct).first().getDouble(0));
    }
    System.out.printf(
        "%d-D, %,d rows, %s: %.2f s, plain %.2f s, ratio %.2f%n",
        plain.getInputCols().length,
        model.numRows(),
        name,
        seconds[0],
        seconds[1],
        seconds[0] / seconds[1]);
    rows.unpersist(true);
  }

  static void rules() throws IOException {
    try (SparkSession spark = Workload.session(2)) {
      rule(spark, "sj", 1);
      rule(spark, "cv", 1);
      rule(spark, "cv", 2);
    }
  }

  private static void rule(SparkSession spark, String rule, int dimensions) {
    try (Workload work = Workload.normal(spark, dimensions, 10_000_000, 1).cached()) {
      Function<String, KernelDensityModel> fit =
          name -> work.estimator().setBandwidthRule(name).fit(work.train());
      double[] seconds =
          EngineBenchmarks.bestOf(
              dimensions == 1 ? 5 : 2, () -> fit.apply(rule), () -> fit.apply("scott"));
      System.out.printf(
          "%d-D, 10 M rows, %s: fit %.2f s, scott %.2f s, ratio %.2f; its bandwidth is %.2f x Scott's%n",
          dimensions,
          rule,
          seconds[0],
          seconds[1],
          seconds[0] / seconds[1],
          fit.apply(rule).fittedBandwidth()[0] / Math.pow(1e7, -1.0 / (dimensions + 4)));
    }
  }
}
