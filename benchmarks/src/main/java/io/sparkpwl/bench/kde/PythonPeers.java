package io.sparkpwl.bench.kde;

import io.sparkpwl.ml.KernelDensity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Times us on one core, on the points of {@code kde_peers.py}, which then times the peers. */
final class PythonPeers {
  /** A bandwidth of 0 is Scott's, and rows of 0 are as many as the data has. */
  private record Job(String name, String kernel, int dimensions, int rows, double bandwidth) {}

  private static final List<Job> JOBS =
      List.of(
          new Job("1d", "gaussian", 1, 100_000, 0),
          new Job("2d", "gaussian", 2, 1_000_000, 0),
          new Job("3d", "gaussian", 3, 1_000_000, 0),
          new Job("5d", "gaussian", 5, 100_000, 0),
          new Job("epanechnikov", "epanechnikov", 2, 1_000_000, 0),
          new Job("quartic", "quartic", 2, 1_000_000, 0),
          new Job("tophat", "tophat", 2, 1_000_000, 0),
          new Job("towns", "gaussian", 3, 0, 50));

  private static final int RUNS = 8;

  private final String python;
  private final Path file;

  private PythonPeers(String python, Path file) {
    this.python = python;
    this.file = file;
  }

  /** The arguments are a Python that has the peers, and then the jobs; by default, all. */
  static void compare(List<String> arguments) throws IOException, InterruptedException {
    List<Job> jobs = arguments.stream().skip(1).map(PythonPeers::named).toList();
    Path file = Files.createTempFile("pwl-kde", ".bin");
    PythonPeers peers = new PythonPeers(arguments.isEmpty() ? "python3" : arguments.get(0), file);
    try (SparkSession spark = Workload.session(1)) {
      for (Job job : jobs.isEmpty() ? JOBS : jobs) {
        peers.run(spark, job);
      }
    } finally {
      Files.delete(file);
    }
  }

  private static Job named(String name) {
    return JOBS.stream()
        .filter(job -> job.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "There is no job '%s'. Give some of %s."
                        .formatted(name, JOBS.stream().map(Job::name).toList())));
  }

  private void run(SparkSession spark, Job job) throws IOException, InterruptedException {
    script("points", job, job.rows());
    DoubleBuffer points = ByteBuffer.wrap(Files.readAllBytes(file)).asDoubleBuffer();
    int d = job.dimensions();
    int rows = points.remaining() / d / 2;
    Workload.Timing timing;
    try (Workload work =
        new Workload(d, frame(spark, points, rows, d), frame(spark, points, rows, d)).cached()) {
      KernelDensity estimator = work.estimator().setKernel(job.kernel());
      timing =
          work.time(
              job.bandwidth() > 0 ? estimator.setBandwidth(job.bandwidth()) : estimator, RUNS);
      System.out.printf(
          "%s: %d-D %s, %,d x %,d, one core: %s%n",
          job.name(), d, job.kernel(), rows, rows, timing);
      ByteBuffer densities = ByteBuffer.allocate(rows * Double.BYTES);
      timing
          .model()
          .transform(work.queries())
          .select("density")
          .collectAsList()
          .forEach(row -> densities.putDouble(row.getDouble(0)));
      Files.write(file, densities.array(), StandardOpenOption.APPEND);
    }
    script("time", job, job.kernel(), timing.model().fittedBandwidth()[0], timing.seconds());
  }

  private void script(String command, Job job, Object... more)
      throws IOException, InterruptedException {
    Path script = Path.of(System.getProperty("pwl.root", "."), "benchmarks", "kde_peers.py");
    List<Object> words =
        new ArrayList<>(List.of(python, script, command, file, job.name(), job.dimensions()));
    words.addAll(List.of(more));
    ProcessBuilder process = new ProcessBuilder(words.stream().map(String::valueOf).toList());
    process.environment().put("OMP_NUM_THREADS", "1");
    process.environment().put("OPENBLAS_NUM_THREADS", "1");
    if (process.inheritIO().start().waitFor() != 0) {
      throw new IllegalStateException(
          script
              + " failed; see above. It needs the packages in peers-requirements.txt beside it.");
    }
  }

  /** Takes the next rows from {@code points}. */
  private static Dataset<Row> frame(SparkSession spark, DoubleBuffer points, int rows, int d) {
    List<double[]> parts = new ArrayList<>();
    for (int part = 0; part < Workload.PARTITIONS; part++) {
      parts.add(new double[(rows + part) / Workload.PARTITIONS * d]);
      points.get(parts.get(part));
    }
    JavaRDD<Row> all =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(parts, parts.size())
            .flatMap(
                part ->
                    IntStream.range(0, part.length / d)
                        .mapToObj(
                            row -> Arrays.stream(part, row * d, row * d + d).boxed().toArray())
                        .map(RowFactory::create)
                        .iterator());
    String ddl =
        Arrays.stream(Workload.names(d))
            .map(name -> name + " double")
            .collect(Collectors.joining(", "));
    // The checkpoint cuts the rows out of the tasks, which would otherwise carry them every time.
    return spark.createDataFrame(all, StructType.fromDDL(ddl)).localCheckpoint();
  }
}
