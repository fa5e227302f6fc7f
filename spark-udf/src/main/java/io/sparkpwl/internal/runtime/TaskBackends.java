package io.sparkpwl.internal.runtime;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Chooses the backend for the running task, on its executor. */
public final class TaskBackends {
  private static final Logger LOG = LoggerFactory.getLogger(TaskBackends.class);
  private static final Set<String> LOGGED = ConcurrentHashMap.newKeySet();

  private TaskBackends() {}

  /** The backend for all of this task's batches. It is closed when the task ends. */
  public static Backend open(BackendChoice choice) {
    if (choice == BackendChoice.GPU) {
      throw new IllegalStateException(
          Settings.BACKEND + " is gpu, but this build has no GPU backend. Set it to auto or cpu.");
    }
    CpuBackends.whyNoSimd().ifPresent(cause -> logOnce("scalar kernels in place of SIMD", cause));
    return CpuBackends.best();
  }

  private static void logOnce(String fallback, String cause) {
    if (LOGGED.add(fallback)) {
      LOG.warn("spark-pwl uses {}: {}", fallback, cause);
    }
  }
}
