package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lends samples on the device to a task's kernels. The latest stay there until the task wants
 * others or ends, since a task makes a new kernel for each batch of queries.
 */
final class TaskSamples {
  private final Gpu gpu;
  private final Scope kept;
  private final Set<DeviceSamples.Key> keptKeys = new HashSet<>();
  private @Nullable Tiles latest;

  TaskSamples(Scope task, Gpu gpu) {
    this.gpu = gpu;
    kept = task.child();
  }

  synchronized DeviceSamples borrow(Scope kernel, DeviceSamples.Key key) {
    if (key.tiles() != latest) {
      kept.close();
      keptKeys.clear();
      latest = key.tiles();
    }
    if (!keptKeys.contains(key)) {
      gpu.samples(kept, key);
      keptKeys.add(key);
    }
    return gpu.samples(kernel, key);
  }
}
