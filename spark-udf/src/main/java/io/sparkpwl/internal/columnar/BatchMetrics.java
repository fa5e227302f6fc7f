package io.sparkpwl.internal.columnar;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;

/** The batch operator's SQL metrics. Each task chooses its backend, so each backend has its own. */
record BatchMetrics(Map<String, SQLMetric> byKey) implements Serializable {
  private static final String FILTERED = "hardwareFilteredValues";
  private static final String FALLBACKS = "gpuFallbackTasks";

  static BatchMetrics create(SparkContext context) {
    Map<String, SQLMetric> byKey = new HashMap<>();
    for (String backend : TaskBackends.NAMES) {
      byKey.put(backend + "Rows", SQLMetrics.createMetric(context, backend + " rows"));
      byKey.put(backend + "Batches", SQLMetrics.createMetric(context, backend + " batches"));
      byKey.put(
          backend + "Time", SQLMetrics.createNanoTimingMetric(context, backend + " time", -1));
    }
    byKey.put(FILTERED, SQLMetrics.createMetric(context, "values filtered by texture units"));
    byKey.put(FALLBACKS, SQLMetrics.createMetric(context, "tasks that fell back from the gpu"));
    return new BatchMetrics(byKey);
  }

  void addBatch(Backend backend, int rows, long nanos) {
    add(backend.name() + "Rows", rows);
    add(backend.name() + "Batches", 1);
    add(backend.name() + "Time", nanos);
  }

  void addHardwareFiltered(int values) {
    add(FILTERED, values);
  }

  void addFallback() {
    add(FALLBACKS, 1);
  }

  private void add(String key, long amount) {
    Objects.requireNonNull(byKey.get(key), key).add(amount);
  }
}
