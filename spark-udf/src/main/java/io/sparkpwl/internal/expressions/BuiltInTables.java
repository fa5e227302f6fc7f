package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.BuiltIn;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** The driver's designed built-ins. The least recently used go first, so the heap is bounded. */
final class BuiltInTables {
  static final long MAX_BYTES = 64 << 20;

  private record Key(BuiltIn function, double tolerance) {}

  private static final Map<Key, SharedLookup> CACHE = new LinkedHashMap<>(16, 0.75f, true);
  private static long bytes;

  private BuiltInTables() {}

  static synchronized SharedLookup get(BuiltIn function, double tolerance) {
    Key key = new Key(function, tolerance);
    SharedLookup table = CACHE.get(key);
    if (table == null) {
      table = new SharedLookup(function.design(tolerance));
      CACHE.put(key, table);
      bytes += table.bytes();
      for (Iterator<SharedLookup> eldest = CACHE.values().iterator(); bytes > MAX_BYTES; ) {
        bytes -= eldest.next().bytes();
        eldest.remove();
      }
    }
    return table;
  }
}
