package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.SecondTally;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.KeyIndex;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Fits the large groups whose rule must see their rows again. The rules run on the executors. */
record SecondPass(DensityOptions options, List<GroupKey> keys, List<RowTally> tallies, boolean fine)
    implements Serializable {
  /** The cells and points that a task gathers before it sends them on. */
  private static final int MOST_HELD = 1 << 21;

  /** One of the two is null. */
  record Outcome(@Nullable DensityFit fit, @Nullable Fault fault) implements Serializable {}

  /** An outcome for each key. No tally has a fault of its own. */
  List<Outcome> run(TrainingRows rows) {
    BroadcastValue<SecondPass> shared =
        BroadcastValue.of(rows.rdd().context(), SecondPass.class, this);
    RowLayout layout = rows.layout();
    JavaPairRDD<Integer, byte[]> parts =
        rows.rdd().mapPartitionsToPair(part -> shared.get().new Reading(layout, part));
    int partitions = rows.rdd().getNumPartitions();
    int cores = rows.rdd().context().defaultParallelism();
    if (keys.size() < cores && partitions > 64) {
      parts = parts.repartition((int) Math.sqrt(partitions));
    }
    Outcome[] outcomes = new Outcome[keys.size()];
    parts
        .reduceByKey(SecondPass::merge, Math.min(keys.size(), 4 * cores))
        .mapToPair(
            all -> new Tuple2<>(all._1(), JavaBytes.of(shared.get().fit(all._1(), all._2()))))
        .collectAsMap()
        .forEach((group, bytes) -> outcomes[group] = JavaBytes.read(bytes, Outcome.class));
    shared.unpersist();
    if (Arrays.asList(outcomes).contains(null)) {
      throw SourceGuard.changed();
    }
    return List.of(outcomes);
  }

  private static byte[] merge(byte[] one, byte[] other) {
    return JavaBytes.of(
        JavaBytes.read(one, SecondTally.class).merge(JavaBytes.read(other, SecondTally.class)));
  }

  private Outcome fit(int group, byte[] second) {
    try {
      SecondTally tally = JavaBytes.read(second, SecondTally.class);
      return new Outcome(options.fit(tallies.get(group), tally, TaskBackend.onCpu()), null);
    } catch (Unfittable e) {
      return new Outcome(null, e.fault());
    }
  }

  /** One partition's tallies, by the numbers of their groups. A group may have several. */
  private final class Reading implements Iterator<Tuple2<Integer, byte[]>> {
    private final RowLayout.Reader reader;
    private final Iterator<InternalRow> rows;
    private final KeyIndex numbers = new KeyIndex();
    private Iterator<Tuple2<Integer, byte[]>> ready = Collections.emptyIterator();

    Reading(RowLayout layout, Iterator<InternalRow> rows) {
      this.reader = layout.reader();
      this.rows = rows;
      keys.forEach(numbers::add);
    }

    @Override
    public boolean hasNext() {
      if (!ready.hasNext()) {
        ready = readOn();
      }
      return ready.hasNext();
    }

    @Override
    public Tuple2<Integer, byte[]> next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ready.next();
    }

    private Iterator<Tuple2<Integer, byte[]>> readOn() {
      SecondTally[] seconds = new SecondTally[keys.size()];
      for (int held = 0; held < MOST_HELD && rows.hasNext(); ) {
        KeyedPoint row = reader.read(rows.next());
        int group = numbers.find(row);
        if (group >= 0 && RowTally.isUsable(row.point, row.weight)) {
          if (seconds[group] == null) {
            seconds[group] = options.newSecondTally(tallies.get(group), fine);
          }
          held -= seconds[group].size();
          seconds[group].add(row.point, row.weight);
          held += seconds[group].size();
        }
      }
      return IntStream.range(0, seconds.length)
          .filter(group -> seconds[group] != null)
          .mapToObj(group -> new Tuple2<>(group, JavaBytes.of(seconds[group])))
          .iterator();
    }
  }
}
