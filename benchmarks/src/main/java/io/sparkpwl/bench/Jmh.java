package io.sparkpwl.bench;

import java.util.Collection;
import java.util.Objects;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs JMH quietly, for reports that turn its scores into ratios. */
public final class Jmh {
  private Jmh() {}

  public static ChainedOptionsBuilder options(Class<?> benchmark) {
    return options(benchmark, ".*");
  }

  public static ChainedOptionsBuilder options(Class<?> benchmark, String method) {
    return new OptionsBuilder()
        .include(benchmark.getName() + "." + method + "$")
        .verbosity(VerboseMode.SILENT)
        .shouldFailOnError(true);
  }

  public static Collection<RunResult> run(ChainedOptionsBuilder options) throws RunnerException {
    return new Runner(options.build()).run();
  }

  static RunResult of(Collection<RunResult> results, String method) {
    return results.stream()
        .filter(result -> result.getParams().getBenchmark().endsWith("." + method))
        .findFirst()
        .orElseThrow();
  }

  /** The best iteration, since other work on the machine only ever adds time. */
  public static double nanos(Collection<RunResult> results, String method) {
    return of(results, method).getPrimaryResult().getStatistics().getMin();
  }

  static double bytesAllocated(Collection<RunResult> results, String method) {
    return Objects.requireNonNull(
            of(results, method).getSecondaryResults().get("gc.alloc.rate.norm"))
        .getScore();
  }

  static void requireClose(double[] ours, double[] peer, double tolerance) {
    for (int i = 0; i < ours.length; i++) {
      if (!(Math.abs(ours[i] - peer[i]) <= tolerance)) {
        throw new IllegalStateException("Value %d is %s, not %s".formatted(i, ours[i], peer[i]));
      }
    }
  }
}
