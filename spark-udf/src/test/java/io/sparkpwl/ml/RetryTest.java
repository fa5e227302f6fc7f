package io.sparkpwl.ml;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A distributed model gives the same scores whatever Spark loses, or else an error. */
@Slow
class RetryTest {
  private static final AtomicLong READINGS = new AtomicLong();
  private static volatile double drift;

  private final Frames frames = new Frames().distributed(true);
  private final SparkContext context = frames.spark.sparkContext();
  private final MapOutputTrackerMaster tracker =
      (MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker();

  /** Rows in three partitions, each of which comes in a new order at every reading. */
  private Dataset<Row> restless(int dimensions, double[] points) {
    int count = points.length / dimensions;
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(context)
            .parallelize(List.of(0, 1, 2), 3)
            .flatMap(
                part -> {
                  List<Row> own = new ArrayList<>();
                  for (int row = part; row < count; row += 3) {
                    own.add(
                        RowFactory.create(
                            Arrays.stream(points, row * dimensions, (row + 1) * dimensions)
                                .mapToObj(x -> x + drift)
                                .toArray()));
                  }
                  Collections.shuffle(own, new Random(READINGS.incrementAndGet()));
                  return own.iterator();
                });
    return frames.spark.createDataFrame(rows, frames.points(dimensions).schema());
  }

  private static List<RDD<?>> lineage(RDD<?> rdd) {
    Set<RDD<?>> all = new LinkedHashSet<>(List.of(rdd));
    Seqs.toList(rdd.dependencies()).forEach(parent -> all.addAll(lineage(parent.rdd())));
    return List.copyOf(all);
  }

  private static List<Integer> shuffles(JavaRDD<Row> rdd) {
    return lineage(rdd.rdd()).stream()
        .flatMap(each -> Seqs.toList(each.dependencies()).stream())
        .flatMap(
            d ->
                d instanceof ShuffleDependency<?, ?, ?> s
                    ? Stream.of(s.shuffleId())
                    : Stream.empty())
        .sorted()
        .toList();
  }

  /** Forgets the output of every other task, so that what is made again meets what survived. */
  private void forgetHalf(int shuffle, int parity) {
    int tasks = tracker.shuffleStatuses().apply(shuffle).mapStatuses().length;
    for (int task = parity; task < tasks; task += 2) {
      tracker.unregisterMapOutput(shuffle, task, SparkEnv.get().blockManager().shuffleServerId());
    }
  }

  private void forgetHalfOfTheBlocks(JavaRDD<Row> scored, int parity) {
    for (RDD<?> rdd : lineage(scored.rdd())) {
      for (int block = parity;
          rdd.getStorageLevel().isValid() && block < rdd.getNumPartitions();
          block += 2) {
        SparkEnv.get().blockManager().removeBlock(new RDDBlockId(rdd.id(), block), true);
      }
    }
  }

  private static List<Row> collect(JavaRDD<Row> rows) {
    return rows.map(JavaBytes::of).collect().stream()
        .map(b -> JavaBytes.read(b, Row.class))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"2, 2400, 0.3", "1, 120000, 0.4"}) // The second is binned.
  void anyShuffleOutputOrBlockMayBeLost(int d, int count, double h) {
    double[] samples = Frames.normal(1, d * count, 1);
    double[] queries = Frames.normal(2, d * 200, 1.5);
    String[] columns = Frames.names(d);
    KernelDensityModel model =
        new KernelDensity().setInputCols(columns).setBandwidth(h).fit(restless(d, samples));
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    JavaRDD<Row> scored = model.transform(restless(d, queries)).toJavaRDD();
    List<Integer> shuffles = shuffles(scored);
    assertThat(shuffles).as("to the blocks, of samples and of rows, and back").hasSize(3);
    collect(scored);
    for (int lost = 1; lost < 8; lost++) {
      for (int i = 0; i < 3; i++) {
        if ((lost >> i & 1) == 1) {
          forgetHalf(shuffles.get(i), (lost + i) % 2);
        }
      }
      forgetHalfOfTheBlocks(scored, lost % 2);
      List<Row> rows = collect(scored);
      assertThat(Frames.numbers(rows, columns)).containsExactlyInAnyOrder(queries);
      Frames.check(exact, rows, 1e-4, d == 1 ? 11 : 1, columns);
    }
  }

  @Test
  void blocksAreMadeAgainFromTheSameRowsOrNotAtAll() {
    double[] samples = Frames.normal(1, 40, 1);
    KernelDensityModel model =
        new KernelDensity().setInputCols("x0", "x1").fit(restless(2, samples));
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    Dataset<Row> queries = frames.points(2, 0, 0, 1, 2);
    List<RDD<?>> held =
        lineage(model.transform(queries).rdd()).stream()
            .filter(rdd -> rdd.getStorageLevel().isValid())
            .toList();
    assertThat(held).hasSize(1);
    model.unpersist();
    assertThat(context.getPersistentRDDs().contains(held.get(0).id())).isFalse();
    Frames.check(exact, model.transform(queries).collectAsList(), 1e-4, 1, "x0", "x1");

    model.unpersist();
    drift = 1e-3;
    try {
      assertThatThrownBy(() -> model.transform(queries).collect())
          .hasMessageContainingAll("rows that it came from have changed", "Fit it again");
    } finally {
      drift = 0;
    }
  }

  /** A round-robin shuffle deals rows out by their bytes, which a score's last digits are among. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rowsThatAreDealtOutAfterScoringAreNeitherLostNorDoubled(boolean distributed) {
    frames.distributed(distributed).spark.conf().set("spark.sql.adaptive.enabled", "false");
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("x0", "x1")
            .fit(frames.points(2, Frames.normal(1, 4000, 1)));
    double[] queries = Frames.normal(2, 2 * 900, 1);
    Dataset<Row> scored = model.transform(restless(2, queries).repartition(3, col("x0")));
    for (boolean dealt : new boolean[] {false, true}) {
      JavaRDD<Row> rows =
          (dealt ? scored.repartition(4) : scored.repartition(4, col("x1"))).toJavaRDD();
      assertThat(Frames.numbers(collect(rows), "x0", "x1")).containsExactlyInAnyOrder(queries);
      // This is what makes Spark run the whole stage again, or fail, after it loses a part.
      assertThat(
              lineage(rows.rdd()).stream()
                  .anyMatch(
                      rdd ->
                          rdd.outputDeterministicLevel()
                              .equals(DeterministicLevel.INDETERMINATE())))
          .isEqualTo(dealt);
    }
  }

  /** The share of the rows' bytes that the busiest task at the blocks reads. */
  private double busiestShare(Dataset<Row> scored) throws TimeoutException {
    Map<Integer, List<Long>> byStage = new ConcurrentSkipListMap<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd end) {
            if (end.taskType().equals("ShuffleMapTask")) {
              byStage
                  .computeIfAbsent(end.stageId(), any -> new ArrayList<>())
                  .add(end.taskMetrics().shuffleReadMetrics().totalBytesRead());
            }
          }
        };
    context.addSparkListener(listener);
    scored.write().format("noop").mode("overwrite").save();
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(listener);
    List<Long> read = List.copyOf(byStage.values()).get(byStage.size() - 1);
    return (double) Collections.max(read) / (double) read.stream().mapToLong(n -> n).sum();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rand(%d) / 1000", "1e7 + rand(%d)"})
  void aHotSpotOrACrowdOfOutliersIsSharedBetweenTasks(String coordinate) throws TimeoutException {
    double[] samples = Frames.normal(1, 2 * 5000, 1);
    KernelDensityModel model =
        new KernelDensity().setInputCols("x0", "x1").fit(frames.points(2, samples));
    Dataset<Row> queries =
        frames
            .spark
            .range(0, 4000, 1, 1)
            .selectExpr(coordinate.formatted(1) + " x0", coordinate.formatted(2) + " x1");
    assertThat(busiestShare(model.transform(queries))).isBetween(0.1, 0.35);
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), samples);
    Frames.check(exact, model.transform(queries).collectAsList(), 1e-4, 199, "x0", "x1");
  }
}
