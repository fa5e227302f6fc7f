package io.sparkpwl.bench;

import io.sparkpwl.bench.ParquetBench.Query;
import java.util.List;
import java.util.Map;

/** How a query's time changes with ten times the rows, and with a second core. */
final class MoreRows {
  /** A JVM holds one Spark at a time, so it is whole sessions that take turns. */
  private static final int PASSES = 3;

  private MoreRows() {}

  static void run(long rows) {
    List<Query> queries =
        List.of(
            new Query("pwl_gauss(x)", rows, Map.of()),
            new Query("pwl_gauss(x)", rows / 10, Map.of()),
            new Query("x", rows, Map.of()));
    double[] tenfold = new double[PASSES];
    double[] ours = new double[PASSES];
    double[] scan = new double[PASSES];
    for (int pass = 0; pass < PASSES; pass++) {
      Race oneCore = race(1, queries);
      Race twoCores = race(2, queries);
      tenfold[pass] = 10 * oneCore.ratio(0, 1);
      ours[pass] = oneCore.nanos(0) / twoCores.nanos(0);
      scan[pass] = oneCore.nanos(2) / twoCores.nanos(2);
    }
    Report.table("MoreRows, at %,d rows".formatted(rows), "Measure", "Ratio");
    Report.row("`pwl_gauss`: time for ten times the rows", Report.times(Race.median(tenfold)));
    Report.row("`pwl_gauss`: two cores against one", Report.times(Race.median(ours)));
    Report.row("bare scan: two cores against one", Report.times(Race.median(scan)));
  }

  private static Race race(int cores, List<Query> queries) {
    try (ParquetBench bench = new ParquetBench(cores)) {
      return bench.race(queries);
    }
  }
}
