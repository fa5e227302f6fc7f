package io.sparkpwl.internal.runtime;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.backend.Tiles;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/** The task's backend, which is opened only if pairs need it, and which heeds a cancelled task. */
public final class TaskBackend implements Backend {
  private final BackendChoice choice;
  private final @Nullable TaskContext task = TaskContext.get();
  private @Nullable Backend opened;

  public TaskBackend(BackendChoice choice) {
    this.choice = choice;
  }

  public static TaskBackend onCpu() {
    return new TaskBackend(BackendChoice.CPU);
  }

  private Backend opened() {
    if (opened == null) {
      opened = TaskBackends.open(choice);
    }
    return opened;
  }

  @Override
  public String name() {
    return opened().name();
  }

  @Override
  public TableKernel prepare(Lookup lookup) {
    return opened().prepare(lookup);
  }

  @Override
  public PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
    return opened().prepare(tiles, kernel, relativeError);
  }

  @Override
  public void releaseSamples() {
    if (opened != null) {
      opened.releaseSamples();
    }
  }

  @Override
  public void throwIfCancelled() {
    if (task != null) {
      task.killTaskIfInterrupted();
    }
  }
}
