package io.sparkpwl.bench;

import io.sparkpwl.design.Designer;
import io.sparkpwl.design.Fit;
import io.sparkpwl.design.Partition;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleUnaryOperator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** An optimized partition's index, beside the paper's binary search and a uniform table. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(IndexBenchmark.QUERIES)
@Fork(1)
@Warmup(iterations = 2, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 100, timeUnit = TimeUnit.MILLISECONDS)
public class IndexBenchmark {
  /** More than a branch predictor can learn. */
  static final int QUERIES = 1 << 15;

  @Param("gauss")
  public String shape;

  @Param("2048")
  public int segments;

  private final double[] out = new double[QUERIES];
  private double[] x;
  private Table indexed;
  private Table uniform;
  private double[] knots;
  private double[] values;
  private double[] slopes;

  static void report(String... shapes) throws RunnerException {
    Report.table(
        "ns per lookup",
        "Knots",
        "Segments",
        "Uniform",
        "Indexed",
        "Binary search",
        "÷ uniform",
        "Against search");
    for (String shape : shapes) {
      for (String segments : List.of("32", "512", "2048", "4096")) {
        Collection<RunResult> results =
            Jmh.run(
                Jmh.options(IndexBenchmark.class)
                    .param("shape", shape)
                    .param("segments", segments));
        double uniform = Jmh.nanos(results, "uniform");
        double indexed = Jmh.nanos(results, "indexed");
        double search = Jmh.nanos(results, "binarySearch");
        Report.row(
            shape,
            segments,
            uniform,
            indexed,
            search,
            Report.times(indexed / uniform),
            Report.times(search / indexed));
      }
    }
  }

  @Setup
  public void design() {
    indexed =
        switch (shape) {
          case "gauss" -> optimized(BuiltIn.GAUSS::standard, 8);
          case "cauchy" -> optimized(BuiltIn.CAUCHY::standard, 6);
          case "besselj0" -> optimized(BuiltIn.BESSELJ0::standard, 20);
          case "sqrt" -> optimized(Math::sqrt, 1);
          default -> geometric();
        };
    knots = indexed.knots();
    values = indexed.values();
    slopes = new double[segments];
    Arrays.setAll(slopes, i -> (values[i + 1] - values[i]) / (knots[i + 1] - knots[i]));
    uniform = Table.uniform(indexed.lo(), indexed.hi(), values);
    // Geometric knots are queried as they lie, so that every decade counts.
    DoubleUnaryOperator spread =
        shape.equals("geometric") ? IndexBenchmark::nineDecades : u -> u * indexed.hi();
    x = new SplittableRandom(1).doubles(QUERIES).map(spread).toArray();
    Jmh.requireClose(Arrays.stream(x).map(indexed).toArray(), binarySearch(), 0);
  }

  private Table optimized(DoubleUnaryOperator function, double hi) {
    return Designer.of(function, 0, hi)
        .withSegments(segments, Partition.OPTIMIZED, Fit.INTERPOLATION);
  }

  private Table geometric() {
    double[] points = new double[segments + 1];
    Arrays.setAll(points, i -> nineDecades((double) i / segments));
    return Table.of(points, Arrays.stream(points).map(Math::log).toArray());
  }

  private static double nineDecades(double share) {
    return Math.pow(1e9, share);
  }

  @Benchmark
  public double[] uniform() {
    return lookUp(uniform);
  }

  @Benchmark
  public double[] indexed() {
    return lookUp(indexed);
  }

  private double[] lookUp(Table table) {
    for (int i = 0; i < QUERIES; i++) {
      out[i] = table.lookup(x[i]);
    }
    return out;
  }

  /** With a fixed number of steps and no early exit, so that the JIT may use conditional moves. */
  @Benchmark
  public double[] binarySearch() {
    for (int i = 0; i < QUERIES; i++) {
      int segment = 0;
      for (int count = segments; count > 1; count -= count >>> 1) {
        int middle = segment + (count >>> 1);
        segment = knots[middle] <= x[i] ? middle : segment;
      }
      out[i] = values[segment] + (x[i] - knots[segment]) * slopes[segment];
    }
    return out;
  }
}
