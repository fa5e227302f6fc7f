package io.sparkpwl.bench;

import io.sparkpwl.bench.ParquetBench.Query;
import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.distributions.Family;
import io.sparkpwl.internal.distributions.Statistic;
import io.sparkpwl.internal.expressions.SharedLookup;
import io.sparkpwl.internal.functions.Scaling;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/**
 * The distributions on one core: with constant shapes, with shapes by row, and as UDFs on Commons
 * Statistics.
 */
final class DistributionQueries {
  /** The formulas take so long that they get only this share of the rows. */
  private static final int FEWER = 100;

  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  private record Case(Family family, String x, ContinuousDistribution peer, double... shapes) {}

  private DistributionQueries() {}

  static void run(long rows) {
    List<Case> cases =
        List.of(
            new Case(Family.NORM, "x", NormalDistribution.of(0, 1)),
            new Case(Family.T, "x", TDistribution.of(7), 7),
            new Case(Family.CHI2, "t", ChiSquaredDistribution.of(3), 3),
            new Case(Family.F, "t", FDistribution.of(4, 12), 4, 12),
            new Case(Family.GAMMA, "t", GammaDistribution.of(2.5, 1), 2.5),
            new Case(Family.BETA, "p", BetaDistribution.of(2, 5), 2, 5));
    try (ParquetBench bench = new ParquetBench(1)) {
      Report.table(
          "`SELECT sum(…)` over %,d Parquet rows on one core, in ns per row; the last three on %,d"
              .formatted(rows, rows / FEWER),
          "Query",
          "Ours",
          "÷ bare scan",
          "Shapes by row",
          "UDF on Commons Statistics",
          "÷ ours");
      for (Case each : cases) {
        DistributionFunction.ALL.stream()
            .filter(f -> f.family() == each.family)
            .forEach(f -> compare(bench, rows, each, f));
      }
    }
  }

  private static void compare(
      ParquetBench bench, long rows, Case each, DistributionFunction function) {
    String x = function.scaling() == Scaling.QUANTILE ? "p" : each.x;
    String shapes =
        Arrays.stream(each.shapes)
            .mapToObj(shape -> ", " + shape + "D")
            .collect(Collectors.joining());
    String call = "%s(%s%s)".formatted(function.sqlName(), x, shapes);
    Peer.law = each.peer;
    bench.spark.udf().register("peer", new Peer(function.statistic()), DataTypes.DoubleType);
    Query ours = new Query(call, rows, Map.of());
    Query peer = new Query("peer(%s)".formatted(x), rows / FEWER, Map.of());
    // A shape that differs in each row, though by too little to change the sum.
    Query byRow = new Query(call.replaceFirst("D", "D + wide * 1e-12"), rows / FEWER, Map.of());
    bench.requireEqual(new Query(call, rows / FEWER, Map.of()), peer, 1e-5);
    bench.requireEqual(byRow, peer, 1e-5);
    Query scan = new Query(x, rows, Map.of());
    double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
    for (int round = 0; round < 3; round++) {
      best[0] = Math.min(best[0], nanos(bench, ours));
      best[1] = Math.min(best[1], nanos(bench, scan));
    }
    // A short query is mostly fixed cost, so that of its scan is replaced by the long scan's.
    double fixed = nanos(bench, new Query(x, rows / FEWER, Map.of()));
    double udf = nanos(bench, peer) - fixed + best[1];
    Report.row(
        "`" + call.replace(".0D", "").replace("D", "") + "`",
        best[0],
        Report.times(best[0] / best[1]),
        each.shapes.length == 0 ? "" : nanos(bench, byRow) - fixed + best[1],
        udf,
        Report.times(udf / best[0]));
  }

  private static double nanos(ParquetBench bench, Query query) {
    long start = System.nanoTime();
    bench.sum(query);
    return (double) (System.nanoTime() - start) / (double) query.rows();
  }

  /** Spark runs locally, so the distribution, which is not serializable, can stay in this JVM. */
  private record Peer(Statistic statistic) implements UDF1<Double, Double> {
    private static volatile ContinuousDistribution law = NormalDistribution.of(0, 1);

    @Override
    public Double call(Double x) {
      return switch (statistic) {
        case PDF -> law.density(x);
        case LOGPDF -> law.logDensity(x);
        case CDF -> law.cumulativeProbability(x);
        case SF -> law.survivalProbability(x);
        case PPF -> law.inverseCumulativeProbability(x);
        case ISF -> law.inverseSurvivalProbability(x);
        case LOGCDF -> Math.log(law.cumulativeProbability(x));
        case LOGSF -> Math.log(law.survivalProbability(x));
      };
    }
  }

  /** Each table is designed once, in a new JVM, from the usual shapes to the extreme ones. */
  static void designTimes() {
    Report.table(
        "Designing each function's table at 1e-6, in ms", "Shapes", "Median", "Longest", "Of");
    for (double[] shapes : new double[][] {{2, 5}, {7, 30}, {0.05, 0.5}, {300, 900}, {1e6, 1e6}}) {
      NavigableMap<Double, String> times = new TreeMap<>();
      for (DistributionFunction function : DistributionFunction.ALL) {
        long start = System.nanoTime();
        function.table(1e-6, Arrays.copyOf(shapes, function.shapes())).ifPresent(SharedLookup::new);
        times.put((System.nanoTime() - start) / 1e6, function.sqlName());
      }
      Report.row(
          Arrays.toString(shapes),
          List.copyOf(times.keySet()).get(times.size() / 2),
          times.lastKey(),
          times.lastEntry().getValue());
    }
  }
}
