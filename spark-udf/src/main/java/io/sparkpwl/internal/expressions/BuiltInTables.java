package io.sparkpwl.internal.expressions;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sparkpwl.internal.functions.BuiltIn;

/** The driver's designed built-ins. The least used go first, so the heap is bounded. */
final class BuiltInTables {
  static final long MAX_BYTES = 64 << 20;

  private record Key(BuiltIn function, double tolerance) {}

  private static final Cache<Key, SharedLookup> CACHE =
      Caffeine.newBuilder()
          .maximumWeight(MAX_BYTES)
          .weigher((Key key, SharedLookup table) -> table.bytes())
          .executor(Runnable::run)
          .build();

  private BuiltInTables() {}

  static SharedLookup get(BuiltIn function, double tolerance) {
    return CACHE.get(
        new Key(function, tolerance), key -> new SharedLookup(function.design(tolerance)));
  }
}
