package io.sparkpwl.bench.kde;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Times us on one core, and hands the same points and our results to {@code kde_peers.py}. */
final class PythonPeers {
  private static final int ROWS = 100_000;

  private PythonPeers() {}

  static void compare(String python) throws IOException, InterruptedException {
    Path script = Path.of(System.getProperty("pwl.root", "."), "benchmarks", "kde_peers.py");
    Path file = Files.createTempFile("pwl-kde", ".bin");
    try (SparkSession spark = Workload.session(1)) {
      for (int dimensions : new int[] {5, 2, 1}) {
        double seconds = timeOurs(spark, dimensions, file);
        ProcessBuilder peers =
            new ProcessBuilder(
                python, script.toString(), file.toString(), "" + dimensions, "" + seconds);
        peers.environment().put("OMP_NUM_THREADS", "1");
        peers.environment().put("OPENBLAS_NUM_THREADS", "1");
        if (peers.inheritIO().start().waitFor() != 0) {
          throw new IllegalStateException(script + " failed; see above.");
        }
      }
    } finally {
      Files.delete(file);
    }
  }

  private static double timeOurs(SparkSession spark, int dimensions, Path file) throws IOException {
    // SciPy's kernel follows the full covariance, so it equals ours only on whitened samples.
    Dataset<Row> train = frame(spark, whiten(normal(1, dimensions)));
    try (Workload work =
            new Workload(dimensions, train, frame(spark, normal(2, dimensions))).cached();
        DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      Workload.Timing timing = work.time(work.estimator(), dimensions == 5 ? 3 : 8);
      System.out.printf("%d-D, %,d x %,d, one core: %s%n", dimensions, ROWS, ROWS, timing);
      double[] densities =
          timing.model().transform(work.queries()).select("density").collectAsList().stream()
              .mapToDouble(row -> row.getDouble(0))
              .toArray();
      for (double[] part : List.of(work.collect(train), work.collect(work.queries()), densities)) {
        for (double value : part) {
          out.writeDouble(value);
        }
      }
      return timing.seconds();
    }
  }

  private static RealMatrix normal(long seed, int dimensions) {
    Random random = new Random(seed);
    double[][] rows = new double[ROWS][dimensions];
    for (double[] row : rows) {
      Arrays.setAll(row, k -> random.nextGaussian());
    }
    return new Array2DRowRealMatrix(rows, false);
  }

  private static RealMatrix whiten(RealMatrix points) {
    RealMatrix covariance = new Covariance(points).getCovarianceMatrix();
    return points.multiply(MatrixUtils.inverse(new CholeskyDecomposition(covariance).getLT()));
  }

  private static Dataset<Row> frame(SparkSession spark, RealMatrix points) {
    List<Row> rows =
        Arrays.stream(points.getData())
            .map(row -> RowFactory.create(Arrays.stream(row).boxed().toArray()))
            .toList();
    String ddl =
        Arrays.stream(Workload.names(points.getColumnDimension()))
            .map(name -> name + " double")
            .collect(Collectors.joining(", "));
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    // The checkpoint cuts the rows out of the tasks, which would otherwise carry them every time.
    return spark
        .createDataFrame(context.parallelize(rows, Workload.PARTITIONS), StructType.fromDDL(ddl))
        .localCheckpoint();
  }
}
