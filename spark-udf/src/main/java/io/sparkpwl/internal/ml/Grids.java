package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.grid.GaussianGrid;
import io.sparkpwl.internal.density.grid.GridLayout;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The 2-D Gaussian grids of samples that stay distributed. They fit in a broadcast, and answer the
 * dense queries so that only the others meet the blocks.
 */
final class Grids implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final Map<Integer, double[]> pages;
  private final Map<Integer, double[]> moments;

  /** Empty on the driver, which is where this is serialized. */
  private final ConcurrentHashMap<Integer, GaussianGrid> built = new ConcurrentHashMap<>();

  private Grids(Map<Integer, double[]> pages, Map<Integer, double[]> moments) {
    this.pages = pages;
    this.moments = moments;
  }

  /** Takes two passes over the blocks, if any group suits a grid. */
  static Grids build(
      SparkSession spark, Shipped<FittedGroups> fit, JavaRDD<byte[]> blocks, long bytes) {
    Map<Integer, double[]> pages = choosePages(fit, blocks, bytes);
    if (pages.isEmpty()) {
      return new Grids(pages, new HashMap<>());
    }
    Shipped<Grids> layouts = new Shipped<>(spark, Grids.class, new Grids(pages, new HashMap<>()));
    Summary moments =
        (group, samples) -> {
          Group fitted = fit.get().groups.get(group);
          double[] chosen = layouts.get().pages.get(group);
          return chosen == null
              ? null
              : new GridLayout(fitted.spec, chosen).moments(samples, fitted.weight());
        };
    return new Grids(pages, summarise(blocks, moments, Grids::add));
  }

  private static Map<Integer, double[]> choosePages(
      Shipped<FittedGroups> fit, JavaRDD<byte[]> blocks, long bytes) {
    Map<Integer, double[]> pages = new HashMap<>();
    if (fit.get().groups.stream().anyMatch(Grids::suits)) {
      Summary census =
          (group, samples) -> {
            Group fitted = fit.get().groups.get(group);
            return suits(fitted) ? GridLayout.census(fitted.spec, samples) : null;
          };
      double bytesPerRow = (double) bytes / fit.get().rows();
      summarise(blocks, census, GridLayout::mergeCensuses)
          .forEach(
              (number, counts) -> {
                Group group = fit.get().groups.get(number);
                long share = (long) (bytesPerRow * group.rows);
                pages.put(number, GridLayout.choosePages(group.spec, counts, group.rows, share));
              });
      pages.values().removeIf(chosen -> chosen.length == 0);
    }
    return pages;
  }

  private static boolean suits(Group group) {
    return GridLayout.suits(group.spec, group.rows);
  }

  /** What one block's samples of a group come to; null to pass the group over. */
  private interface Summary extends Serializable {
    double @Nullable [] of(int group, Samples samples);
  }

  private static Map<Integer, double[]> summarise(
      JavaRDD<byte[]> blocks, Summary summary, Function2<double[], double[], double[]> merge) {
    return new HashMap<>(
        blocks
            .flatMapToPair(
                block ->
                    Bytes.read(block, Block.class).samples().entrySet().stream()
                        .map(e -> new Tuple2<>(e.getKey(), summary.of(e.getKey(), e.getValue())))
                        .filter(pair -> pair._2() != null)
                        .iterator())
            .reduceByKey(merge)
            .collectAsMap());
  }

  static double[] add(double[] a, double[] b) {
    for (int i = 0; i < a.length; i++) {
      a[i] += b[i];
    }
    return a;
  }

  boolean has(int group) {
    return pages.containsKey(group);
  }

  /** The sums that the grids can give, with a log sum of NaN for each other query. */
  Sums sum(FittedGroups fit, Queries queries) {
    Sums sums = Sums.empty(queries.size());
    Map<Integer, GaussianGrid.Reader> readers = new HashMap<>();
    for (int query = 0; query < queries.size(); query++) {
      double own = queries.ownWeight(query);
      double logSum = Double.NaN;
      if (has(queries.group(query))) {
        logSum =
            readers
                .computeIfAbsent(queries.group(query), group -> grid(fit, group).reader())
                .logSum(queries.values(), queries.point(query), own);
      }
      sums.set(query, logSum, 0, own);
    }
    return sums;
  }

  private GaussianGrid grid(FittedGroups fit, int number) {
    Group group = fit.groups.get(number);
    return built.computeIfAbsent(
        number,
        n ->
            new GaussianGrid(
                new GridLayout(group.spec, Objects.requireNonNull(pages.get(n))),
                Objects.requireNonNull(moments.get(n)),
                group.weight()));
  }
}
