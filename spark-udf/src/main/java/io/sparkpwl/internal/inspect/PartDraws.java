package io.sparkpwl.internal.inspect;

import io.sparkpwl.internal.density.Draws;
import io.sparkpwl.internal.model.FittedModel;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** One task's share of a group's {@code n} draws: a slice of those that fall to one part. */
record PartDraws(long n, long seed, int slice, int slices) implements Serializable {
  /** Counts up to this are exact in a double, with bits to spare for a fraction. */
  static final long MOST_DRAWS = 1L << 40;

  Iterator<Row> of(FittedModel.Part part) {
    SplittableRandom random =
        new SplittableRandom(seed * 0x9E3779B97F4A7C15L + part.key().longHash()).split();
    // The parts take the draws in turn by their weights, so their counts add up to n.
    double phase = random.nextDouble(0.999);
    long first = (long) (part.shareBefore() * (double) n + phase);
    long count = (long) (part.shareUpTo() * (double) n + phase) - first;
    long from = count * slice / slices;
    long to = count * (slice + 1) / slices;
    if (from == to) {
      return Collections.emptyIterator();
    }
    long ownSeed = new SplittableRandom(random.nextLong() + first + from).nextLong();
    Draws draws = new Draws(part.requireDensity(), ownSeed);
    byte[] key = part.key().textBytes();
    TaskContext task = TaskContext.get();
    return LongStream.range(from, to)
        .mapToObj(
            any -> {
              task.killTaskIfInterrupted();
              return RowFactory.create(key, draws.next());
            })
        .iterator();
  }
}
