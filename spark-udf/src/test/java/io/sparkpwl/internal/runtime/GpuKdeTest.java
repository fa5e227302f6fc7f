package io.sparkpwl.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.ml.KernelDensityModel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.DirectImages;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import io.sparkpwl.testing.SqlTest;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The estimator with {@code spark.pwl.backend=gpu}, against a direct sum. */
@GpuTest
class GpuKdeTest extends SqlTest {
  private static final int SAMPLES = 1100;

  @ParameterizedTest
  @CsvSource({"GAUSSIAN, false, pairs_hardware", "EPANECHNIKOV, true, pairs_doubles"})
  void densitiesKeepTheirTolerance(DensityKernel kernel, boolean leaveOneOut, String deviceKernel) {
    double[] bandwidths = {0.5, 0.8, 1.1};
    double[] points = new SplittableRandom(1).doubles(3L * SAMPLES, -3, 3).toArray();
    givenRows(
        "id INT, a DOUBLE, b DOUBLE, c DOUBLE",
        IntStream.range(0, SAMPLES)
            .mapToObj(
                i -> RowFactory.create(i, points[3 * i], points[3 * i + 1], points[3 * i + 2]))
            .toList());
    spark.conf().set(Settings.BACKEND, "gpu");
    spark.conf().set("spark.sql.leafNodeDefaultParallelism", "2");
    Gpus.get(0);
    long launches = GpuTest.SIMULATED ? SimulatedDriver.count(deviceKernel) : 0;

    Dataset<Row> samples = spark.table("t");
    List<Row> scored =
        new KernelDensity()
            .setInputCols("a", "b", "c")
            .setKernel(kernel.label())
            .setBandwidth(bandwidths)
            .setLeaveOneOut(leaveOneOut)
            .fit(samples)
            .transform(samples)
            .select("id", "log_density")
            .collectAsList();

    assertThat(scored).hasSize(SAMPLES);
    DirectDensity direct = new DirectDensity(kernel, bandwidths, points);
    for (Row row : scored) {
      int id = row.getInt(0);
      (leaveOneOut ? direct.without(id) : direct).check(points, id, row.getDouble(1), 1e-4);
    }
    if (GpuTest.SIMULATED) {
      assertThat(SimulatedDriver.count(deviceKernel)).isGreaterThan(launches);
    }
  }

  @Test
  @GpuTest.Simulated
  void aTaskUploadsEachGroupOnceForAllItsBatches() {
    spark.conf().set(Settings.BACKEND, "gpu");
    Dataset<Row> samples =
        spark.range(0, 2L * SAMPLES, 1, 1).selectExpr("id % 2 g", "sin(id) a", "cos(7 * id) b");
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols("a", "b")
            .setGroupCols("g")
            .setKernel("cauchy")
            .setBandwidth(2)
            .fit(samples);
    Gpus.get(0);
    SimulatedDriver.reset();
    // The first batch has 1,024 rows, so both groups come in two batches.
    assertThat(model.transform(samples).collectAsList()).hasSize(2 * SAMPLES);
    assertThat(SimulatedDriver.count("pairs_hardware")).isGreaterThanOrEqualTo(4);
    assertThat(SimulatedDriver.count("cuTexObjectCreate")).isEqualTo(2);
  }

  @Test
  void imagesAreSummedOnTheDeviceToo() {
    double[] points = new SplittableRandom(2).doubles(2L * SAMPLES, 0, 6).toArray();
    givenRows(
        "a DOUBLE, b DOUBLE",
        IntStream.range(0, SAMPLES)
            .mapToObj(i -> RowFactory.create(points[2 * i], points[2 * i + 1]))
            .toList());
    spark.conf().set(Settings.BACKEND, "gpu");
    Dataset<Row> samples = spark.table("t");
    List<Row> scored =
        new KernelDensity()
            .setInputCols("a", "b")
            .setBandwidth(0.5)
            .setPeriods(6, 6)
            .fit(samples)
            .transform(samples)
            .collectAsList();
    double[] ones = DoubleStream.generate(() -> 1).limit(SAMPLES).toArray();
    DirectImages direct =
        new DirectImages(
            DensityKernel.GAUSSIAN,
            new double[] {0.5, 0.5},
            Collections.nCopies(2, new Axis(0, 6, true)),
            points,
            ones);
    for (Row row : scored.subList(0, 30)) {
      direct.check(new double[] {row.getDouble(0), row.getDouble(1)}, row.getDouble(3), 1e-4);
    }
  }
}
