package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Floats;
import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.DeviceFunction;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import io.sparkpwl.internal.gpu.cuda.Textures;
import io.sparkpwl.table.Table;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Times the GPU rows of the paper's Table I: ways to get the normal density on [0, 8] in floats.
 */
public final class PaperTimings {
  /** The end of the interval, as in paper.cu. */
  public static final double END = 8;

  private static final int THREADS_PER_MULTIPROCESSOR = 8192;

  /** Long enough that launching and waiting do not count. */
  private static final long SHORTEST_NANOS = 5_000_000;

  /** Beyond this, a float sum would lose the digits that the check needs. */
  private static final int MOST_REPEATS = 1 << 15;

  private final Gpu gpu;
  private final int threads;
  private final long sums;
  private final PinnedMemory hostSums;
  private final Stream stream;

  private PaperTimings(Scope scope, Gpu gpu) {
    this.gpu = gpu;
    threads = gpu.context().multiprocessors() * THREADS_PER_MULTIPROCESSOR;
    sums = DeviceMemory.allocate(scope, gpu.context(), (long) threads * Float.BYTES);
    hostSums = new PinnedMemory(scope, gpu.context(), threads * Float.BYTES);
    stream = Stream.create(scope, gpu.context());
  }

  /**
   * One column of the table: picoseconds for each evaluation, by the row's label.
   *
   * @param uniform the density on [0, {@link #END}], with equally spaced knots
   * @param optimized the same with as many knots, placed freely
   */
  public static Map<String, Double> measure(Gpu gpu, Table uniform, Table optimized) {
    try (Scope scope = new Scope()) {
      Scope data = scope.child();
      PaperTimings timings = new PaperTimings(scope, gpu);
      Map<String, Double> column = new LinkedHashMap<>();
      column.put("exact function, expf", timings.time("paper_expf", List.of()));
      column.put("fast function, __expf", timings.time("paper_fast_expf", List.of()));
      timings.timeTable(data, "uniform", uniform, column);
      timings.timeTable(data, "optimized", optimized, column);
      return column;
    }
  }

  private void timeTable(Scope scope, String partition, Table table, Map<String, Double> column) {
    Context context = gpu.context();
    float[] texels = Floats.of(table.values());
    for (String interpolation : List.of("manual", "hardware")) {
      List<Number> arguments = new ArrayList<>();
      arguments.add(
          interpolation.equals("manual")
              ? Textures.unfiltered(scope, context, texels, texels.length)
              : Textures.filtered(scope, context, texels, texels.length));
      arguments.add(table.segments());
      if (partition.equals("optimized")) {
        arguments.add(DeviceMemory.upload(scope, context, Floats.of(table.knots())));
      }
      column.put(
          "%s partition, %s interpolation".formatted(partition, interpolation),
          time("paper_%s_%s".formatted(partition, interpolation), arguments));
    }
  }

  private double time(String name, List<Number> arguments) {
    DeviceFunction kernel = gpu.program("paper").kernel(name);
    int repeats = 1;
    nanos(kernel, repeats, arguments); // The driver may load a kernel at its first launch.
    while (nanos(kernel, repeats, arguments) < SHORTEST_NANOS && repeats < MOST_REPEATS) {
      repeats *= 2;
    }
    long best = Long.MAX_VALUE;
    for (int run = 0; run < 3; run++) {
      best = Math.min(best, nanos(kernel, repeats, arguments));
    }
    checkIntegral(name);
    return 1000.0 * best / ((double) threads * repeats);
  }

  private long nanos(DeviceFunction kernel, int repeats, List<Number> arguments) {
    List<Number> all = new ArrayList<>(List.of(sums, repeats));
    all.addAll(arguments);
    long start = System.nanoTime();
    kernel.launch(stream, threads, all);
    stream.await();
    return System.nanoTime() - start;
  }

  /** The threads' sums add up to the area under half of the density. */
  private void checkIntegral(String name) {
    stream.copyToHost(hostSums, sums, (long) threads * Float.BYTES);
    stream.await();
    double area = 0;
    for (FloatBuffer parts = hostSums.bytes().asFloatBuffer(); parts.hasRemaining(); ) {
      area += parts.get();
    }
    if (!(Math.abs(area - 0.5) < 2e-3)) {
      throw new GpuException("%s on %s gave an area of %s, not 0.5".formatted(name, gpu, area));
    }
  }
}
