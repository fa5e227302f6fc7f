package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paths that only many rows take: bins, the grid, and samples in blocks. */
@Slow
class LargeModelTest {
  private final Frames frames = new Frames();

  @ParameterizedTest
  @CsvSource({
    // Bins bring 3.2 MB of rows in 70 partitions under the limit, once they are merged.
    "GAUSSIAN, 1, 200000, 70, 400k, table, false",
    "GAUSSIAN, 1, 200000, 2, 10k, table, true",
    "EPANECHNIKOV, 1, 20000, 3, 100k, quadrature, true",
    "GAUSSIAN, 2, 100000, 2, 64m, grid, false",
    "GAUSSIAN, 2, 100000, 2, 2m, grid, true",
    "GAUSSIAN, 3, 100000, 2, 2m, grid, true",
    "QUARTIC, 2, 50000, 2, 300k, tiles, true",
    "GAUSSIAN, 5, 10000, 3, 100k, tiles, true"
  })
  void agreesWithTheDirectSum(
      DensityKernel kernel,
      int d,
      int rows,
      int partitions,
      String broadcastSize,
      String algorithm,
      boolean distributed) {
    frames.spark.conf().set(Frames.BROADCAST_SIZE, broadcastSize);
    Dataset<Row> train = normal(rows, partitions, d, "1");
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols(Frames.names(d))
            .setKernel(kernel.label())
            .setBandwidth(0.4)
            .fit(train);
    assertThat(model.algorithm()).isEqualTo(algorithm);
    assertThat(model.isDistributed()).isEqualTo(distributed);
    Dataset<Row> queries = normal(600, 3, d, "pow(1.5, id % 8)");
    List<Row> scored = model.transform(queries).collectAsList();
    assertThat(Frames.numbers(scored, Frames.names(d)))
        .isEqualTo(Frames.numbers(queries.collectAsList(), Frames.names(d)));
    double[] samples = Frames.numbers(train.collectAsList(), Frames.names(d));
    DirectDensity exact = new DirectDensity(kernel, model.fittedBandwidth(), samples);
    Frames.check(exact, scored, 1e-4, 7, Frames.names(d));
  }

  private Dataset<Row> normal(int rows, int partitions, int d, String spread) {
    String[] columns = Frames.names(d);
    for (int k = 0; k < d; k++) {
      columns[k] = "randn(%d) * %s AS x%d".formatted(1000 * k + rows, spread, k);
    }
    return frames.spark.range(0, rows, 1, partitions).selectExpr(columns);
  }

  @Test
  void namesTheSettingWhenOnlyABroadcastModelWillDo() {
    KernelDensityModel model =
        new KernelDensity().setInputCols("x0").fit(frames.distributed(true).points(1, 1, 2));
    assertThatThrownBy(() -> model.register(frames.spark, "kde"))
        .hasMessageContainingAll("SQL function", Frames.BROADCAST_SIZE);
    Dataset<Row> stream = frames.spark.readStream().format("rate").load().toDF("time", "x0");
    assertThatThrownBy(() -> model.transform(stream))
        .hasMessageContainingAll("streaming", Frames.BROADCAST_SIZE);
  }

  @Test
  void scoresRowsThatDifferAtEachReading() {
    KernelDensityModel model =
        new KernelDensity().setInputCols("x0").fit(frames.distributed(true).points(1, 1, 2));
    MapFunction<Long, Double> draw = id -> ThreadLocalRandom.current().nextDouble();
    Dataset<Row> unsteady = frames.spark.range(3).map(draw, Encoders.DOUBLE()).toDF("x0");
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, model.fittedBandwidth(), new double[] {1, 2});
    Frames.check(exact, model.transform(unsteady).collectAsList(), 1e-4, 1, "x0");
  }
}
