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
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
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
  /** The functions that are also timed by their formulas. */
  private static final Set<String> COMMON =
      Set.of(
          "pwl_t_sf",
          "pwl_chi2_sf",
          "pwl_f_sf",
          "pwl_gamma_logpdf",
          "pwl_beta_cdf",
          "pwl_t_ppf",
          "pwl_gamma_ppf",
          "pwl_beta_ppf");

  private static final long CHECKED_ROWS = 20_000;

  private record Case(Family family, String x, String shapes, ContinuousDistribution peer) {}

  private static final List<Case> CASES =
      List.of(
          new Case(Family.NORM, "x", "", NormalDistribution.of(0, 1)),
          new Case(Family.T, "x", ", 7", TDistribution.of(7)),
          new Case(Family.CHI2, "t", ", 3", ChiSquaredDistribution.of(3)),
          new Case(Family.F, "t", ", 4, 12", FDistribution.of(4, 12)),
          new Case(Family.GAMMA, "t", ", 2.5", GammaDistribution.of(2.5, 1)),
          new Case(Family.BETA, "p", ", 2, 5", BetaDistribution.of(2, 5)));

  /** One function's column and its call. The UDF {@code peer} is its twin meanwhile. */
  private interface Contest {
    void run(DistributionFunction function, String column, String call);
  }

  private DistributionQueries() {}

  private static void forEach(
      ParquetBench bench, Predicate<DistributionFunction> wanted, Contest contest) {
    for (DistributionFunction function :
        DistributionFunction.ALL.stream().filter(wanted).toList()) {
      Case own =
          CASES.stream().filter(each -> each.family == function.family()).findFirst().orElseThrow();
      String column = function.scaling() == Scaling.QUANTILE ? "p" : own.x;
      String call = "%s(%s%s)".formatted(function.sqlName(), column, own.shapes);
      Peer.law = own.peer;
      bench.spark.udf().register("peer", new Peer(function.statistic()), DataTypes.DoubleType);
      bench.requireEqual(
          query(call, CHECKED_ROWS), query("peer(" + column + ")", CHECKED_ROWS), 1e-5);
      contest.run(function, column, call);
    }
  }

  static void besideTheScan(long rows) {
    try (ParquetBench bench = new ParquetBench(1)) {
      Report.table(
          "`SELECT sum(…)` over %,d Parquet rows on one core, in ns per row".formatted(rows),
          "Query",
          "Ours",
          "÷ bare scan");
      forEach(
          bench,
          any -> true,
          (function, column, call) -> {
            double[] best = bestOf(bench, 3, query(call, rows), query(column, rows));
            Report.row("`" + call + "`", best[0], Report.times(best[0] / best[1]));
          });
    }
  }

  static void besideTheFormulas(long rows) {
    try (ParquetBench bench = new ParquetBench(1)) {
      Report.table(
          "In ns per row. The formulas get a tenth of the %,d rows, and for a quantile a hundredth"
              .formatted(rows),
          "Query",
          "Ours",
          "Shapes by row",
          "UDF on Commons Statistics",
          "÷ ours");
      forEach(
          bench,
          function -> COMMON.contains(function.sqlName()),
          (function, column, call) -> {
            long fewer = rows / (function.scaling() == Scaling.QUANTILE ? 100 : 10);
            // A shape that differs in each row, though by too little to change the sum.
            String byRow = call.replaceFirst(", ", ", wide * 1e-12 + ");
            bench.requireEqual(query(byRow, CHECKED_ROWS), query(call, CHECKED_ROWS), 1e-5);
            double[] best =
                bestOf(
                    bench,
                    2,
                    query(call, rows),
                    query(byRow, fewer),
                    query("peer(" + column + ")", fewer));
            Report.row(
                "`" + call + "`", best[0], best[1], best[2], Report.times(best[2] / best[0]));
          });
    }
  }

  private static Query query(String expression, long rows) {
    return new Query(expression, rows, Map.of());
  }

  /** The queries take turns, and each gets its least time for a row. */
  private static double[] bestOf(ParquetBench bench, int rounds, Query... queries) {
    double[] best = new double[queries.length];
    Arrays.fill(best, Double.POSITIVE_INFINITY);
    for (int turn = 0; turn < rounds * queries.length; turn++) {
      int i = turn % queries.length;
      long start = System.nanoTime();
      bench.mean(queries[i]);
      best[i] =
          Math.min(best[i], (double) (System.nanoTime() - start) / (double) queries[i].rows());
    }
    return best;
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
