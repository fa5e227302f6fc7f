package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.grid.GridLayout;
import io.sparkpwl.internal.density.grid.GridSums;
import io.sparkpwl.internal.density.grid.PageCounts;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Builds a grid over all the parts of each large group that suits one, in two passes over them. */
final class SharedGrids {
  private SharedGrids() {}

  /** By the numbers of the large groups. Together they take at most {@code bytes}. */
  static Map<Integer, GridSums> build(
      BroadcastValue<BlockPlan> plan, JavaRDD<byte[]> blocks, long bytes) {
    List<DensityFit> fits = plan.get().placement().large().stream().map(g -> g.fit()).toList();
    long rows = fits.stream().filter(SharedGrids::suits).mapToLong(f -> f.weights().rows()).sum();
    if (rows == 0) {
      return Map.of();
    }
    OfPart<PageCounts> count =
        (group, part) ->
            suits(part.fit()) ? PageCounts.of(part.fit().spec(), part.samples()) : null;
    HashMap<Integer, GridLayout> layouts = new HashMap<>();
    summarise(plan, blocks, PageCounts.class, count, PageCounts::merge)
        .forEach(
            (group, counts) -> {
              long own = fits.get(group).weights().rows();
              long share = (long) ((double) bytes * (double) own / (double) rows);
              layouts.put(group, GridLayout.choose(fits.get(group).spec(), counts, own, share));
            });
    layouts.values().removeIf(GridLayout::isEmpty);
    if (layouts.isEmpty()) {
      return Map.of();
    }
    OfPart<GridSums> sums =
        (group, part) -> {
          GridLayout layout = layouts.get(group);
          return layout == null
              ? null
              : new GridSums(
                  layout, part.samples(), part.fit().weights().total(), TaskBackend.onCpu());
        };
    return summarise(plan, blocks, GridSums.class, sums, GridSums::merge);
  }

  private static boolean suits(DensityFit fit) {
    return GridLayout.suits(fit.spec(), fit.weights().rows());
  }

  /** What one part of a large group comes to; null to pass the group over. */
  private interface OfPart<T> extends Serializable {
    @Nullable T of(int group, Density part);
  }

  private static <T extends Serializable> Map<Integer, T> summarise(
      BroadcastValue<BlockPlan> plan,
      JavaRDD<byte[]> blocks,
      Class<T> type,
      OfPart<T> summary,
      Function2<T, T, T> merge) {
    JavaRDD<Tuple2<Integer, T>> ofParts =
        blocks.mapPartitionsWithIndex(
            (number, only) -> {
              int group = plan.get().placement().largeGroupOf(number);
              Density part = group < 0 ? null : new Block(DistributedModel.only(only)).part();
              T value = part == null ? null : summary.of(group, part);
              return Stream.ofNullable(value).map(v -> new Tuple2<>(group, v)).iterator();
            },
            false);
    Map<Integer, T> merged = new HashMap<>();
    int tasks = (int) Math.ceil(Math.sqrt(blocks.getNumPartitions()));
    ofParts
        .coalesce(Math.max(tasks, blocks.context().defaultParallelism()))
        .mapPartitionsToPair(values -> mergeInTask(values, merge))
        .reduceByKey(
            (a, b) -> JavaBytes.of(merge.call(JavaBytes.read(a, type), JavaBytes.read(b, type))),
            tasks)
        .collectAsMap()
        .forEach((group, bytes) -> merged.put(group, JavaBytes.read(bytes, type)));
    return merged;
  }

  /** A grid is large, so it becomes bytes once for a task and not once for each part. */
  private static <T extends Serializable> Iterator<Tuple2<Integer, byte[]>> mergeInTask(
      Iterator<Tuple2<Integer, T>> values, Function2<T, T, T> merge) throws Exception {
    Map<Integer, T> merged = new HashMap<>();
    while (values.hasNext()) {
      Tuple2<Integer, T> next = values.next();
      T earlier = merged.get(next._1());
      merged.put(next._1(), earlier == null ? next._2() : merge.call(earlier, next._2()));
    }
    return merged.entrySet().stream()
        .map(entry -> new Tuple2<>(entry.getKey(), JavaBytes.of(entry.getValue())))
        .iterator();
  }
}
