package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lends samples on the device to a task's kernels, and keeps them there, since a task makes a new
 * kernel for each group in each batch of queries. Every batch goes through the groups again, so
 * evicting the oldest would miss every time: the first groups stay, and the others take turns.
 */
final class TaskSamples {
  private final Gpu gpu;
  private final long mostBytes;
  private final Holding first;
  private final Holding latest;
  private @Nullable Tiles latestTiles;

  private final class Holding {
    final Scope scope;
    final Set<DeviceSamples.Key> keys = new HashSet<>();
    long bytes;

    Holding(Scope task) {
      scope = task.child();
    }

    void add(DeviceSamples.Key key) {
      bytes += gpu.samples(scope, key).bytes();
      keys.add(key);
    }

    void clear() {
      keys.clear();
      bytes = 0;
      scope.close();
    }
  }

  /** Groups stay until they take {@code mostBytes}. */
  TaskSamples(Scope task, Gpu gpu, long mostBytes) {
    this.gpu = gpu;
    this.mostBytes = mostBytes;
    first = new Holding(task);
    latest = new Holding(task);
  }

  synchronized DeviceSamples borrow(Scope kernel, DeviceSamples.Key key) {
    if (!first.keys.contains(key) && !latest.keys.contains(key)) {
      keep(key);
    }
    return gpu.samples(kernel, key);
  }

  private void keep(DeviceSamples.Key key) {
    if (first.bytes < mostBytes) {
      first.add(key);
      return;
    }
    if (key.tiles() != latestTiles) {
      latest.clear();
      latestTiles = key.tiles();
    }
    latest.add(key);
  }

  synchronized void release() {
    latestTiles = null;
    first.clear();
    latest.clear();
  }
}
