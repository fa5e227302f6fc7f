package io.sparkpwl.internal.expressions;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.BuiltInFunction;
import java.util.List;
import java.util.Optional;

/** The driver's designed built-ins. The least used go first, so the heap is bounded. */
final class BuiltInTables {
  static final long MAX_BYTES = 64 << 20;

  private record Key(BuiltInFunction function, List<Double> shapes, double tolerance) {}

  private static final Cache<Key, Optional<SharedLookup>> CACHE =
      Caffeine.newBuilder()
          .maximumWeight(MAX_BYTES)
          .weigher(
              (Key key, Optional<SharedLookup> table) ->
                  table.map(SharedLookup::bytes).orElse(1 << 10))
          .executor(Runnable::run)
          .build();

  private BuiltInTables() {}

  /** Empty where the formula should answer. */
  static Optional<SharedLookup> get(
      BuiltInFunction function, List<Double> shapes, double tolerance) {
    return CACHE.get(
        new Key(function, shapes, tolerance),
        key -> function.table(tolerance, toArray(shapes)).map(SharedLookup::new));
  }

  static SharedLookup get(BuiltIn function, double tolerance) {
    return get(function, List.of(), tolerance).orElseThrow();
  }

  static double[] toArray(List<Double> shapes) {
    return shapes.stream().mapToDouble(Double::doubleValue).toArray();
  }
}
