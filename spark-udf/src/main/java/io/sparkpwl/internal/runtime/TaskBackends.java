package io.sparkpwl.internal.runtime;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.gpu.Gpu;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses the backend for the running task, on its executor. A new backend is added here. */
public final class TaskBackends {
  /** The name of every backend that {@link #open} can give. */
  public static final List<String> NAMES = List.of("scalar", "simd", Gpu.BACKEND_NAME);

  private static final Logger LOG = LoggerFactory.getLogger(TaskBackends.class);
  private static final Set<String> LOGGED = ConcurrentHashMap.newKeySet();

  /**
   * A task may ask many times: once for each operator, and for each partition that it coalesces.
   */
  private static final Map<Use, Backend> OPEN = new ConcurrentHashMap<>();

  private record Use(TaskContext task, BackendChoice choice) {}

  private TaskBackends() {}

  /**
   * The backend for all of this task's batches. It is closed when the task ends, however it ends. A
   * device that fails later fails the task, so no task changes backend halfway.
   */
  public static Backend open(BackendChoice choice) {
    if (!wantsGpu(choice)) {
      return cpu();
    }
    Use use = new Use(Objects.requireNonNull(TaskContext.get(), "No task is running."), choice);
    Backend backend = OPEN.get(use);
    if (backend == null) {
      backend = gpuOrFallback(choice);
      OPEN.put(use, backend);
      closeAtEnd(use, backend);
    }
    return backend;
  }

  /** For a GPU that cannot be used: an error if it was asked for by name, else one log line. */
  public static void fallBackOrFail(BackendChoice choice, GpuException e) {
    if (choice == BackendChoice.GPU) {
      throw new IllegalStateException(
          "%s is gpu, but %s. To run on the CPU, set it to auto or cpu."
              .formatted(Settings.BACKEND, e.getMessage()),
          e);
    }
    logOnce("the CPU in place of its GPU", String.valueOf(e.getMessage()));
  }

  /** Whether {@link #open} gave this task the CPU although Spark had assigned it a GPU. */
  public static boolean fellBack(BackendChoice choice, Backend opened) {
    return wantsGpu(choice) && !opened.name().equals(Gpu.BACKEND_NAME);
  }

  private static boolean wantsGpu(BackendChoice choice) {
    return choice == BackendChoice.GPU || (choice == BackendChoice.AUTO && address().isPresent());
  }

  private static Backend cpu() {
    CpuBackends.whyNoSimd().ifPresent(cause -> logOnce("scalar kernels in place of SIMD", cause));
    return CpuBackends.best();
  }

  private static Backend gpuOrFallback(BackendChoice choice) {
    try {
      // Local mode assigns no resources.
      return Gpus.get(address().map(TaskBackends::ordinal).orElse(0)).openBackend();
    } catch (GpuException e) {
      fallBackOrFail(choice, e);
      return cpu();
    }
  }

  private static void closeAtEnd(Use use, Backend backend) {
    TaskCompletionListener close =
        ended -> {
          OPEN.remove(use);
          backend.close();
        };
    use.task().addTaskCompletionListener(close);
  }

  private static Optional<String> address() {
    return Optional.ofNullable(TaskContext.get())
        .map(task -> task.resourcesJMap().get("gpu"))
        .flatMap(gpus -> Arrays.stream(gpus.addresses()).findFirst());
  }

  private static int ordinal(String address) {
    try {
      return Integer.parseInt(address.strip());
    } catch (NumberFormatException e) {
      throw new GpuException(
          "Spark assigned GPU '%s'; the discovery script must number GPUs from 0"
              .formatted(address),
          e);
    }
  }

  private static void logOnce(String fallback, String cause) {
    if (LOGGED.add(fallback)) {
      LOG.warn("spark-pwl uses {}: {}", fallback, cause);
    }
  }
}
