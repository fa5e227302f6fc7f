package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.KeyIndex;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.runtime.JavaBytes;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * The first pass over the training rows. It counts and samples them, and tallies each group while
 * the groups are few. Its size does not depend on the number of groups.
 */
final class RowSurvey implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int PARTITIONS_FOR_DRIVER = 64;
  private static final int MOST_GROUPS_IN_A_TASK = 1 << 10;
  private static final int MOST_GROUPS = 1 << 16;
  private static final int DRAWS = 1 << 15;

  private long rows;
  private final ArrayList<RowSample> samples = new ArrayList<>();

  /** Null once there are too many groups. */
  private @Nullable Map<GroupKey, RowTally> tallies = new HashMap<>();

  /** The sample has a draw for every {@code mostRowsPerDraw} rows, or more. */
  static RowSurvey take(TrainingRows rows, GroupFitter fitter, double mostRowsPerDraw) {
    RowLayout layout = rows.layout();
    int draws = Math.max(16, DRAWS / Math.max(1, rows.rdd().getNumPartitions()));
    return merged(
        rows.rdd()
            .mapPartitionsWithIndex(
                (number, part) ->
                    ofAll(
                            layout,
                            fitter,
                            part,
                            new RowSample.Drawer(number, draws, mostRowsPerDraw))
                        .asPartition(),
                false));
  }

  private static RowSurvey ofAll(
      RowLayout layout, GroupFitter fitter, Iterator<InternalRow> rows, RowSample.Drawer drawer) {
    RowSurvey survey = new RowSurvey();
    RowLayout.Reader reader = layout.reader();
    Tallies tallies = new Tallies(fitter, layout.dimensions());
    while (rows.hasNext()) {
      KeyedPoint row = reader.read(rows.next());
      survey.rows++;
      drawer.offer(row);
      if (tallies.keys.size() <= MOST_GROUPS_IN_A_TASK) {
        tallies.add(tallies.keys.add(row), row);
      }
    }
    survey.samples.add(drawer.finish());
    survey.tallies = tallies.keys.size() <= MOST_GROUPS_IN_A_TASK ? tallies.byKey() : null;
    return survey;
  }

  /** One task's tallies, by the numbers of their keys. */
  private static final class Tallies {
    final KeyIndex keys = new KeyIndex();
    private final List<RowTally> tallies = new ArrayList<>();
    private final int dimensions;
    private final GroupFitter fitter;

    Tallies(GroupFitter fitter, int dimensions) {
      this.fitter = fitter;
      this.dimensions = dimensions;
    }

    void add(int group, KeyedPoint row) {
      while (tallies.size() <= group) {
        tallies.add(fitter.newTally(dimensions));
      }
      tallies.get(group).add(row.point, row.weight);
    }

    Map<GroupKey, RowTally> byKey() {
      HashMap<GroupKey, RowTally> byKey = new HashMap<>();
      tallies.forEach(tally -> byKey.put(keys.key(byKey.size()), tally));
      return byKey;
    }
  }

  long rows() {
    return rows;
  }

  void forEachDraw(int dimensions, Consumer<KeyedPoint> action) {
    samples.forEach(sample -> sample.forEach(dimensions, action));
  }

  /**
   * The tallies of the groups with about {@code least} rows or more. If they hide among too many
   * others, the sample finds them, and they take a pass of their own.
   */
  NavigableMap<GroupKey, RowTally> groupsWith(
      long least, TrainingRows training, GroupFitter fitter) {
    NavigableMap<GroupKey, RowTally> large =
        new TreeMap<>(
            tallies != null ? tallies : tallyOnly(likelyToHave(least, training), training, fitter));
    large.values().removeIf(tally -> tally.seen() < least);
    return large;
  }

  private KeyIndex likelyToHave(long least, TrainingRows training) {
    Map<GroupKey, Double> estimates = new HashMap<>();
    forEachDraw(
        training.layout().dimensions(),
        draw -> estimates.merge(draw.key(), draw.weight, Double::sum));
    KeyIndex likely = new KeyIndex();
    estimates.forEach(
        (key, estimate) -> {
          if (estimate >= least) {
            likely.add(key);
          }
        });
    return likely;
  }

  private static Map<GroupKey, RowTally> tallyOnly(
      KeyIndex wanted, TrainingRows training, GroupFitter fitter) {
    if (wanted.size() == 0) {
      return Map.of();
    }
    RowLayout layout = training.layout();
    JavaRDD<byte[]> parts =
        training
            .rdd()
            .mapPartitions(
                rows -> {
                  RowLayout.Reader reader = layout.reader();
                  Tallies tallies = new Tallies(fitter, layout.dimensions());
                  while (rows.hasNext()) {
                    KeyedPoint row = reader.read(rows.next());
                    if (wanted.find(row) >= 0) {
                      tallies.add(tallies.keys.add(row), row);
                    }
                  }
                  RowSurvey survey = new RowSurvey();
                  survey.tallies = tallies.byKey();
                  return survey.asPartition();
                });
    return Objects.requireNonNull(merged(parts, Integer.MAX_VALUE).tallies);
  }

  private static RowSurvey merged(JavaRDD<byte[]> parts) {
    return merged(parts, MOST_GROUPS);
  }

  private static RowSurvey merged(JavaRDD<byte[]> parts, int mostGroups) {
    if (parts.getNumPartitions() > PARTITIONS_FOR_DRIVER) {
      parts =
          parts
              .repartition((int) Math.sqrt(parts.getNumPartitions()))
              .mapPartitions(some -> merge(some, mostGroups).asPartition());
    }
    return merge(parts.collect().iterator(), mostGroups);
  }

  private static RowSurvey merge(Iterator<byte[]> parts, int mostGroups) {
    RowSurvey all = new RowSurvey();
    while (parts.hasNext()) {
      RowSurvey part = JavaBytes.read(parts.next(), RowSurvey.class);
      all.rows += part.rows;
      all.samples.addAll(part.samples);
      Map<GroupKey, RowTally> tallies = all.tallies;
      if (tallies != null && part.tallies != null && tallies.size() <= mostGroups) {
        part.tallies.forEach((key, tally) -> tallies.merge(key, tally, RowTally::merge));
      } else {
        all.tallies = null;
      }
    }
    return all;
  }

  private Iterator<byte[]> asPartition() {
    return List.of(JavaBytes.of(this)).iterator();
  }
}
