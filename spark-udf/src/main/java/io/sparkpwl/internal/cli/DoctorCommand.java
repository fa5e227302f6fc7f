package io.sparkpwl.internal.cli;

import io.sparkpwl.design.Designer;
import io.sparkpwl.design.Fit;
import io.sparkpwl.design.Partition;
import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.gpu.Gpu;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.internal.gpu.PaperTimings;
import io.sparkpwl.internal.gpu.cuda.Driver;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "doctor",
    description = {
      "Show which backends work here, and why not; on a GPU, a self-test and timings.",
      "The exit status is 1 if a backend is present but fails."
    })
final class DoctorCommand implements Callable<Integer> {
  private static final double TOLERANCE = 1e-6;
  private static final int ROWS = 1 << 18;
  private static final int[] PAPER_POINTS = {32, 64, 128, 256, 512};

  @Spec @Nullable CommandSpec spec;

  @Option(
      names = "--gpu",
      paramLabel = "N",
      description = "The GPU to test, counted among the visible ones (default: 0).")
  @Nullable Integer ordinal;

  private boolean healthy = true;

  @Override
  public Integer call() {
    print("Java %s on %s, %s%n", Runtime.version(), property("os.name"), property("os.arch"));
    List<Backend> backends = new ArrayList<>(List.of(CpuBackends.scalar()));
    print("scalar  available");
    Optional<String> whyNoSimd = CpuBackends.whyNoSimd();
    print("simd    %s", whyNoSimd.map(cause -> "unavailable: " + cause).orElse("available"));
    if (whyNoSimd.isEmpty()) {
      backends.add(CpuBackends.best());
    }
    Optional<Gpu> gpu = findGpu();
    try (Backend device = gpu.map(Gpu::openBackend).orElse(null)) {
      if (device != null) {
        backends.add(device);
      }
      printAccuracy(backends);
    }
    gpu.ifPresent(this::printPaperTable);
    return healthy ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private Optional<Gpu> findGpu() {
    int count = 0;
    try {
      count = Driver.deviceCount();
      Gpu gpu = Gpus.get(Objects.requireNonNullElse(ordinal, 0));
      print("gpu     available: %s passed its self-test; %d visible", gpu, count);
      return Optional.of(gpu);
    } catch (GpuException e) {
      print("gpu     unavailable: %s", String.valueOf(e.getMessage()));
      healthy = count == 0 && ordinal == null;
      return Optional.empty();
    }
  }

  private void printAccuracy(List<Backend> backends) {
    print("%nLargest error in %,d rows of each table, at a tolerance of %.0e", ROWS, TOLERANCE);
    print("%-14s%s", "", cells(backends.stream().map(Backend::name).toList()));
    for (BuiltIn function : BuiltIn.values()) {
      Lookup lookup = function.design(TOLERANCE);
      double[] x =
          new SplittableRandom(1).doubles(ROWS, lookup.table().lo(), lookup.table().hi()).toArray();
      double[] exact = Arrays.stream(x).map(function::standard).toArray();
      List<String> errors = new ArrayList<>();
      String remarks = "";
      for (Backend backend : backends) {
        TableKernel kernel = backend.prepare(lookup);
        double error = largestError(kernel, x, exact);
        errors.add(String.format(Locale.ROOT, "%.1e", error));
        remarks += kernel.hardwareFiltered() ? "  hardware-filtered" : "";
        if (!(error <= TOLERANCE)) {
          remarks += "  WRONG on " + backend.name();
          healthy = false;
        }
      }
      print("%-14s%s%s", function.sqlName(), cells(errors), remarks);
    }
  }

  private static double largestError(TableKernel kernel, double[] x, double[] exact) {
    double[] found = new double[x.length];
    kernel.evaluate(x, found, x.length);
    double largest = 0;
    for (int i = 0; i < x.length; i++) {
      largest = Math.max(largest, Math.abs(found[i] - exact[i]));
    }
    return largest;
  }

  private void printPaperTable(Gpu gpu) {
    Designer gauss = Designer.of(BuiltIn.GAUSS::standard, 0, PaperTimings.END);
    Map<String, List<String>> rows = new LinkedHashMap<>();
    for (int points : PAPER_POINTS) {
      PaperTimings.measure(
              gpu,
              gauss.withSegments(points - 1, Partition.UNIFORM, Fit.INTERPOLATION),
              gauss.withSegments(points - 1, Partition.OPTIMIZED, Fit.INTERPOLATION))
          .forEach(
              (label, picoseconds) ->
                  rows.computeIfAbsent(label, absent -> new ArrayList<>())
                      .add(String.format(Locale.ROOT, "%.2f", picoseconds)));
    }
    print("%nThe paper's Table I on %s: picoseconds per Gaussian", gpu);
    print("%-44s%s", "number of points", cells(Arrays.stream(PAPER_POINTS).boxed().toList()));
    rows.forEach((label, times) -> print("%-44s%s", label, cells(times)));
  }

  private static String cells(List<?> values) {
    return " %9s".repeat(values.size()).formatted(values.toArray());
  }

  private static String property(String name) {
    return System.getProperty(name, "unknown");
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void print(String format, Object... arguments) {
    PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
    out.println(String.format(Locale.ROOT, format, arguments));
    out.flush();
  }
}
