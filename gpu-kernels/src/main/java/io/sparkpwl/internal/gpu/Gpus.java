package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.HashMap;
import java.util.Map;

/** The devices that this process uses. Each is tested once, and kept until the process ends. */
public final class Gpus {
  private static final Map<Integer, Gpu> READY = new HashMap<>();
  private static final Map<Integer, String> UNFIT = new HashMap<>();

  private Gpus() {}

  /**
   * A device that has passed its self-test, by its number among those that are visible.
   *
   * @throws GpuException if it is missing or unfit; only a lack of memory is tried again
   */
  public static synchronized Gpu get(int ordinal) {
    String earlier = UNFIT.get(ordinal);
    if (earlier != null) {
      throw new GpuException(earlier);
    }
    try {
      return READY.computeIfAbsent(ordinal, absent -> Scope.build(scope -> tested(scope, ordinal)));
    } catch (GpuException e) {
      if (!e.outOfMemory()) {
        UNFIT.put(ordinal, String.valueOf(e.getMessage()));
      }
      throw e;
    }
  }

  private static Gpu tested(Scope scope, int ordinal) {
    Gpu gpu = new Gpu(scope, ordinal);
    SelfTest.run(gpu);
    return gpu;
  }
}
