package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.JsonNode;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.internal.fit.ModelBuilder;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * Checks a version 1 model that has no seal by what it says twice: its params against the fields
 * beside them, and each group's bandwidths against its params and its samples.
 *
 * @param options those of the params
 * @param counted whether each sample's weight is a number of rows, from which a rule can be redone
 */
record UnsealedModel(DensityOptions options, boolean counted) implements ModelBuilder.SampleCheck {
  /** Bins widen a spread by less than this. */
  private static final double RULE_SLACK = 1e-3;

  /** No release that wrote such a model had other defaults. */
  private static final Map<String, Object> DEFAULTS =
      Map.of(
          "kernel",
          "gaussian",
          "bandwidthRule",
          "scott",
          "weightType",
          "reliability",
          "tolerance",
          1e-4);

  static UnsealedModel check(SavedStage saved, DensityKernel kernel) {
    DEFAULTS.forEach(
        (name, value) ->
            require(
                saved,
                name,
                saved
                    .field("defaultParamMap")
                    .path(name)
                    .equals(SavedStage.JSON.valueToTree(value))));
    double tolerance = saved.field("tolerance").asDouble();
    boolean frequency = saved.field("frequency").asBoolean();
    String rule = param(saved, "bandwidthRule").asText().toUpperCase(Locale.ROOT);
    require(saved, "kernel", param(saved, "kernel").asText().equalsIgnoreCase(kernel.label()));
    require(saved, "tolerance", param(saved, "tolerance").asDouble() == tolerance);
    require(
        saved,
        "weightType",
        param(saved, "weightType").asText().equalsIgnoreCase("frequency") == frequency);
    List<Double> bandwidth = new ArrayList<>();
    param(saved, "bandwidth").forEach(h -> bandwidth.add(h.asDouble()));
    return new UnsealedModel(
        new DensityOptions(kernel, bandwidth, BandwidthRule.valueOf(rule), true, tolerance, false),
        frequency || !saved.field("weighted").asBoolean());
  }

  /** Such a model's TIMESTAMP keys went through java.sql.Timestamp, which shifts ancient ones. */
  static Dataset<Row> withProlepticKeys(Dataset<Row> rows) {
    UDF1<@Nullable String, @Nullable String> unshift =
        key ->
            key == null
                ? null
                : Instant.EPOCH
                    .plus(
                        DateTimeUtils.fromJavaTimestamp(Timestamp.from(Instant.parse(key))),
                        ChronoUnit.MICROS)
                    .toString();
    return rows.withColumn(
        "key", functions.udf(unshift, DataTypes.StringType).apply(rows.col("key")));
  }

  private static JsonNode param(SavedStage saved, String name) {
    JsonNode set = saved.field("paramMap").get(name);
    return set != null ? set : saved.field("defaultParamMap").path(name);
  }

  private static void require(SavedStage saved, String name, boolean agrees) {
    if (!agrees) {
      throw SavedStage.damaged(
          saved.path, "its metadata is altered, and disagrees on " + name, null);
    }
  }

  @Override
  public boolean agrees(DensityFit fit, RowTally samples) {
    boolean byRule = options.bandwidth().isEmpty();
    if (byRule && !counted) {
      return true;
    }
    try {
      double[] expected = options.fit(samples).geometry().bandwidths();
      double[] found = fit.geometry().bandwidths();
      return expected.length == found.length
          && IntStream.range(0, found.length)
              .allMatch(k -> Math.abs(found[k] / expected[k] - 1) <= (byRule ? RULE_SLACK : 0));
    } catch (Unfittable e) {
      return false;
    }
  }
}
