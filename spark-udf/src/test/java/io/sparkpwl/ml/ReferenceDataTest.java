package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.SharedData;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.StreamSupport;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real data against the direct sum, and the cases from other libraries' tests. */
@Slow
class ReferenceDataTest {
  private final Frames frames = new Frames();

  @ParameterizedTest
  @CsvSource({
    "birdstrikes, cost_total_usd, GAUSSIAN, 1e-4",
    "birdstrikes, cost_total_usd, COSINE, 1e-9",
    "birdstrikes, cost_total_usd speed_knots, GAUSSIAN, 1e-4",
    "earthquakes, time_ms, GAUSSIAN, 1e-4",
    "earthquakes, time_ms, EXPONENTIAL, 1e-9",
    "earthquakes, time_ms longitude latitude depth_km mag, GAUSSIAN, 1e-9",
    "airports, latitude longitude, GAUSSIAN, 1e-4",
    "airports, latitude longitude, EPANECHNIKOV, 1e-4",
    "penguins, flipper_length_mm, TOPHAT, 1e-4",
    "penguins, bill_length_mm bill_depth_mm flipper_length_mm body_mass_g, CAUCHY, 1e-4"
  })
  void agreesWithTheDirectSum(
      String file, String columnList, DensityKernel kernel, double tolerance) {
    String[] columns = columnList.split(" ");
    Dataset<Row> rows = csv(file, columns);
    KernelDensityModel model =
        new KernelDensity()
            .setInputCols(columns)
            .setKernel(kernel.label())
            .setTolerance(tolerance)
            .fit(rows.repartition(3));
    // From the largest value down, so that the outliers are among the rows checked.
    List<Row> scored =
        model
            .transform(rows.orderBy(rows.col(columns[0]).desc()))
            .filter("density IS NOT NULL")
            .collectAsList();
    assertThat(scored).hasSize((int) model.numRows());
    DirectDensity exact =
        new DirectDensity(kernel, model.fittedBandwidth(), Frames.numbers(scored, columns));
    Frames.check(exact, scored.subList(0, 220), tolerance, 1, columns);
    Frames.check(exact, scored, tolerance, 23, columns);
  }

  @Test
  void namesTheStatesThatHaveOneAirport() {
    Dataset<Row> airports = csv("airports", "latitude", "longitude");
    List<Object> single =
        Frames.column(airports.groupBy("state").count().filter("count = 1"), "state");
    assertThat(single).isNotEmpty();
    KernelDensity estimator =
        new KernelDensity().setInputCols("latitude", "longitude").setGroupCol("state");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.fit(airports))
        .withMessageContaining("handleInvalid")
        .withMessageContainingAll(single.stream().map(s -> "'" + s + "'").toArray(String[]::new));
  }

  @Test
  void reproducesSparkSciPyAndScikitLearn() throws IOException {
    JsonNode cases =
        new ObjectMapper().readTree(SharedData.file("peer-kde-cases.json").toFile()).get("cases");
    assertThat(cases).isNotEmpty();
    for (JsonNode peer : cases) {
      int d = peer.get("dimensions").asInt();
      KernelDensity estimator =
          new KernelDensity().setInputCols(Frames.names(d)).setTolerance(1e-9);
      if (!peer.get("bandwidth_rule").asText().equals("scipy_scott")) {
        estimator.setBandwidth(peer.get("bandwidth").asDouble());
      }
      List<Row> scored =
          estimator
              .fit(frames.points(d, flatten(peer.get("samples")).toArray()))
              .transform(frames.points(d, flatten(peer.get("points")).toArray()))
              .collectAsList();
      assertThat(Frames.numbers(scored, peer.get("quantity").asText()))
          .as(peer.get("id").asText())
          .containsExactly(
              flatten(peer.get("expected")).toArray(),
              within(peer.get("absolute_tolerance").asDouble()));
    }
  }

  private static DoubleStream flatten(JsonNode node) {
    return node.isArray()
        ? StreamSupport.stream(node.spliterator(), false)
            .flatMapToDouble(ReferenceDataTest::flatten)
        : DoubleStream.of(node.asDouble());
  }

  private Dataset<Row> csv(String name, String... numeric) {
    Dataset<Row> rows =
        frames
            .spark
            .read()
            .option("header", true)
            .option("nullValue", "NA")
            .csv(SharedData.file(name + ".csv").toString());
    for (String column : numeric) {
      rows = rows.withColumn(column, rows.col(column).cast("double"));
    }
    return rows;
  }
}
