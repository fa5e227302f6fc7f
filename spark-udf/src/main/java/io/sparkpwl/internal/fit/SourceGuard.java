package io.sparkpwl.internal.fit;

import java.io.Serial;
import java.io.Serializable;
import java.util.Set;
import org.apache.spark.SparkContext;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Notes a hash of each partition of the training rows when the blocks are made. If Spark later
 * makes a lost block again, from rows that have changed, the task fails.
 */
final class SourceGuard implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private record Reading(int partition, long hash) implements Serializable {}

  private final CollectionAccumulator<Reading> readings;

  /** Null until the fit is done. Spark serializes a stage anew each time that it runs it. */
  private volatile long @Nullable [] hashes;

  SourceGuard(SparkContext context) {
    readings = context.collectionAccumulator();
  }

  /** In a task that has read a whole partition. The hash does not depend on the rows' order. */
  void check(int partition, long hash) {
    long[] known = hashes;
    if (known == null) {
      readings.add(new Reading(partition, hash));
    } else if (known[partition] != hash) {
      throw new IllegalStateException(
          "Part of a distributed model was lost or unpersisted, and the rows that it came from have"
              + " changed since. Fit it again; to keep a model from this, save it and load it.");
    }
  }

  /** On the driver, when all the blocks are made. */
  void seal(int partitions) {
    Set<Reading> distinct = Set.copyOf(readings.value());
    if (distinct.size() != partitions) {
      throw changed();
    }
    long[] known = new long[partitions];
    distinct.forEach(reading -> known[reading.partition] = reading.hash);
    hashes = known;
    readings.reset();
  }

  static IllegalArgumentException changed() {
    return new IllegalArgumentException(
        "The training rows changed between the two passes over them. Cache or checkpoint them.");
  }
}
