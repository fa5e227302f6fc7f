package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Data on a device that tasks share. What no task uses is kept up to a bound, the latest first. */
final class DeviceCache<K, V extends DeviceCache.Resident> {
  /** Each entry counts as at least this, which also bounds their number. */
  private static final long MIN_BYTES = 1 << 20;

  interface Resident {
    long bytes();
  }

  private final class Entry {
    final Scope scope;
    final V value;
    int users;

    Entry(Scope scope, V value) {
      this.scope = scope;
      this.value = value;
    }

    long idleBytes() {
      return users > 0 ? 0 : Math.max(value.bytes(), MIN_BYTES);
    }
  }

  private final Map<K, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final long maxIdleBytes;

  DeviceCache(Scope owner, long maxIdleBytes) {
    this.maxIdleBytes = maxIdleBytes;
    owner.onClose(() -> evictDownTo(0));
  }

  /** The key's data, uploaded now if it is absent. It stays at least until {@code user} closes. */
  synchronized V borrow(Scope user, K key, Function<Scope, V> upload) {
    Entry entry =
        entries.computeIfAbsent(
            key, absent -> Scope.build(scope -> new Entry(scope, upload.apply(scope))));
    entry.users++;
    user.onClose(() -> giveBack(entry));
    return entry.value;
  }

  private synchronized void giveBack(Entry entry) {
    if (--entry.users == 0) {
      evictDownTo(maxIdleBytes);
    }
  }

  private synchronized void evictDownTo(long bound) {
    long idle = entries.values().stream().mapToLong(Entry::idleBytes).sum();
    try (Scope evicted = new Scope()) {
      for (Iterator<Entry> oldest = entries.values().iterator(); idle > bound; ) {
        Entry entry = oldest.next();
        if (entry.users == 0) {
          idle -= entry.idleBytes();
          oldest.remove();
          evicted.onClose(entry.scope::close);
        }
      }
    }
  }
}
