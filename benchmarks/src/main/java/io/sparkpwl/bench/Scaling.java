package io.sparkpwl.bench;

import io.sparkpwl.bench.ParquetBench.Query;
import java.util.List;
import java.util.Map;

/** How a query's time changes with ten times the rows, and with a second core. */
final class Scaling {
  private Scaling() {}

  static void run(long rows) {
    List<Query> queries =
        List.of(
            new Query("pwl_gauss(x)", rows, Map.of()),
            new Query("pwl_gauss(x)", rows / 10, Map.of()),
            new Query("x", rows, Map.of()));
    double[] oneCore = race(1, queries);
    double[] twoCores = race(2, queries);
    Report.table("Scaling, at %,d rows".formatted(rows), "Measure", "Ratio");
    Report.row(
        "`pwl_gauss`: time for ten times the rows", Report.times(10 * oneCore[0] / oneCore[1]));
    Report.row("`pwl_gauss`: two cores against one", Report.times(oneCore[0] / twoCores[0]));
    Report.row("bare scan: two cores against one", Report.times(oneCore[2] / twoCores[2]));
  }

  private static double[] race(int cores, List<Query> queries) {
    try (ParquetBench bench = new ParquetBench(cores)) {
      return bench.race(queries);
    }
  }
}
