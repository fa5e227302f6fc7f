package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.rules.Moments;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** The first pass over the training rows: each group's moments, and what is wrong with its rows. */
final class Census implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int PARTITIONS_FOR_DRIVER = 64;

  /** One group's rows. */
  static final class Tally implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    Moments moments;
    long leftOut;
    long weightless;

    /** The first bad value met, with its remedy. */
    @Nullable String fault;

    Tally(int dimensions) {
      moments = new Moments(dimensions);
    }

    private void add(TrainingRows.Cursor row, Inputs inputs) {
      if (row.isUsable()) {
        moments.add(row.point, row.weight);
      } else if (row.weight == 0) {
        weightless++;
      } else if (Double.isNaN(row.weight) || Arrays.stream(row.point).anyMatch(Double::isNaN)) {
        leftOut++;
      } else if (fault == null) {
        fault = fault(row, inputs);
      }
    }

    private static String fault(TrainingRows.Cursor row, Inputs inputs) {
      for (int k = 0; k < row.point.length; k++) {
        if (Double.isInfinite(row.point[k])) {
          return "%s has an infinite value; filter such rows out, or make them NULL"
              .formatted(inputs.describe(k));
        }
      }
      return "column '%s' has %s weight; filter such rows out, or give them a weight of 0 or more"
          .formatted(inputs.weightCol(), row.weight < 0 ? "a negative" : "an infinite");
    }

    private Tally merge(Tally that) {
      moments = moments.merge(that.moments);
      leftOut += that.leftOut;
      weightless += that.weightless;
      fault = fault == null ? that.fault : fault;
      return this;
    }
  }

  private final HashMap<@Nullable String, Tally> tallies = new HashMap<>();

  static Census take(TrainingRows rows) {
    TrainingRows.Layout layout = rows.layout();
    JavaRDD<byte[]> parts = rows.rdd().mapPartitions(part -> count(layout, part).asPartition());
    if (parts.getNumPartitions() > PARTITIONS_FOR_DRIVER) {
      parts =
          parts
              .repartition((int) Math.sqrt(parts.getNumPartitions()))
              .mapPartitions(part -> merge(part).asPartition());
    }
    return merge(parts.collect().iterator());
  }

  private static Census count(TrainingRows.Layout layout, Iterator<InternalRow> rows) {
    Census census = new Census();
    TrainingRows.Cursor row = new TrainingRows.Cursor(layout, rows);
    Tally tally = null;
    while (row.next()) {
      if (tally == null || layout.inputs().groupCol() != null) {
        tally = census.tallies.computeIfAbsent(row.group, key -> new Tally(layout.dimensions()));
      }
      tally.add(row, layout.inputs());
    }
    return census;
  }

  private static Census merge(Iterator<byte[]> parts) {
    Census all = new Census();
    while (parts.hasNext()) {
      Bytes.read(parts.next(), Census.class)
          .tallies
          .forEach((key, tally) -> all.tallies.merge(key, tally, Tally::merge));
    }
    return all;
  }

  private Iterator<byte[]> asPartition() {
    return List.of(Bytes.of(this)).iterator();
  }

  /** The groups in the order of their keys. */
  Map<@Nullable String, Tally> groups() {
    Map<@Nullable String, Tally> sorted =
        new TreeMap<>(Comparator.nullsFirst(Comparator.<String>naturalOrder()));
    sorted.putAll(tallies);
    return sorted;
  }
}
