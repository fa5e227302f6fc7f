package io.sparkpwl.bench;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.functions.BuiltIn;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;

/** The normal density at 1e-6, over one of Spark's batches of x ~ N(0, 2²). */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(KernelBenchmark.ROWS)
@Fork(2)
@Warmup(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 80, time = 20, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmark {
  static final int ROWS = 4096;
  private static final double TOLERANCE = 1e-6;
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final double NORM = 1 / Math.sqrt(2 * Math.PI);

  private final double[] x =
      DoubleStream.generate(new Random(1)::nextGaussian).limit(ROWS).map(z -> 2 * z).toArray();
  private final double[] out = new double[ROWS];
  private final Lookup lookup = BuiltIn.GAUSS.design(TOLERANCE);
  private final TableKernel scalar = CpuBackends.scalar().prepare(lookup);
  private final TableKernel simd = CpuBackends.best().prepare(lookup);

  static void report() throws RunnerException {
    Collection<RunResult> results =
        Jmh.run(Jmh.options(KernelBenchmark.class).addProfiler(GCProfiler.class));
    Report.table(
        "The normal density over a batch",
        "Kernel",
        "ns per value",
        "Against `Math.exp`",
        "Bytes per value");
    for (String method : List.of("mathExp", "vectorExp", "scalarTable", "simdTable")) {
      double nanos = Jmh.nanos(results, method);
      Report.row(
          method,
          nanos,
          Report.times(Jmh.nanos(results, "mathExp") / nanos),
          Jmh.bytesAllocated(results, method));
    }
  }

  @TearDown
  public void checkResult() {
    Jmh.requireClose(out.clone(), mathExp(), TOLERANCE);
  }

  @Benchmark
  public double[] mathExp() {
    for (int i = 0; i < ROWS; i++) {
      out[i] = Math.exp(-0.5 * x[i] * x[i]) * NORM;
    }
    return out;
  }

  @Benchmark
  public double[] vectorExp() {
    for (int i = 0; i < ROWS; i += LANES.length()) {
      DoubleVector v = DoubleVector.fromArray(LANES, x, i);
      v.mul(v).mul(-0.5).lanewise(VectorOperators.EXP).mul(NORM).intoArray(out, i);
    }
    return out;
  }

  @Benchmark
  public double[] scalarTable() {
    scalar.evaluate(x, out, ROWS);
    return out;
  }

  @Benchmark
  public double[] simdTable() {
    simd.evaluate(x, out, ROWS);
    return out;
  }
}
