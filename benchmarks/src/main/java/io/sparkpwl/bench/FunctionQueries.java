package io.sparkpwl.bench;

import io.sparkpwl.bench.ParquetBench.Query;
import io.sparkpwl.bench.ParquetBench.Use;
import io.sparkpwl.internal.comet.CometRule;
import io.sparkpwl.internal.expressions.MixtureRule;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.runtime.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.BesselJ;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;

/** Whole queries on one core: ours beside its peers, and beside the same query with no function. */
final class FunctionQueries {
  private static final String FORMULA = "pow(sin(t), 2) * exp(-t/3) + log1p(t)";

  /** With a jump, roots and a logarithmic pole. */
  private static final String ROUGH_FORMULA =
      "IF(t < 4, ln(t) * exp(-t/3), pow(t, 1.5) * sin(t) / 10)";

  /** Eight terms, each within 1e-6 / sd. */
  private static final double ALLOWED_DIFFERENCE = 1e-5;

  private record Peer(String name, String expression) {}

  private record Contest(
      String name, String column, String ours, List<Peer> peers, Map<String, String> settings) {
    Contest(String name, String column, String ours, List<Peer> peers) {
      this(name, column, ours, peers, Map.of());
    }

    Contest(String ours, String column, Peer... peers) {
      this("`" + ours + "`", column, ours, List.of(peers));
    }
  }

  private static final Contest GAUSS =
      new Contest(
          "pwl_gauss(x)",
          "x",
          new Peer("native Spark math", "exp(-x*x/2)/sqrt(2*pi())"),
          new Peer("Java UDF on `Math.exp`", "udf_gauss(x)"));
  private static final Contest CAUCHY =
      new Contest("pwl_cauchy(x)", "x", new Peer("native Spark math", "1/(pi()*(1+x*x))"));
  private static final Contest QUANTILE = beside(BuiltIn.NORM_PPF, "p");
  private static final Contest MIXTURE =
      new Contest(
          "eight `pwl_gauss` terms",
          "x",
          mixture("pwl_gauss(x, %s, %s)"),
          List.of(
              new Peer(
                  "native Spark math",
                  mixture(
                      "exp(-(x - %1$s) * (x - %1$s) / (2 * %2$s * %2$s)) / (%2$s * sqrt(2*pi()))"))));

  private static final Contest MIXTURE_APART =
      new Contest(
          "the eight terms, each looked up",
          "x",
          MIXTURE.ours(),
          MIXTURE.peers(),
          Map.of("spark.sql.optimizer.excludedRules", MixtureRule.class.getName()));
  private static final Contest APPROX =
      new Contest(
          "`pwl_approx(…, 0, 10)`",
          "t",
          "pwl_approx(%s, 0, 10)".formatted(FORMULA),
          List.of(new Peer("native Spark math", FORMULA)));

  private static final Contest ROUGH =
      new Contest(
          "`pwl_approx(…, 0, 10, rtol => 1e-6)`",
          "t",
          "pwl_approx(%s, 0, 10, rtol => 1e-6)".formatted(ROUGH_FORMULA),
          List.of(new Peer("native Spark math", ROUGH_FORMULA)));

  private FunctionQueries() {}

  /** Tables that span many decades, or have gaps. */
  static void rough(long rows) {
    compare(rows, List.of(QUANTILE, ROUGH));
  }

  static void headline(long rows) {
    compare(rows, List.of(GAUSS, bessel("x"), CAUCHY, MIXTURE, APPROX));
  }

  static void others(long rows) {
    compare(
        rows,
        List.of(
            MIXTURE_APART,
            bessel("wide"),
            beside(BuiltIn.NORM_CDF, "x"),
            beside(BuiltIn.ERF, "x")));
  }

  /** What a function adds to queries that do more than a sum. */
  static void uses(long rows) {
    compare(rows, Map.of(Use.GROUP_BY, List.of(GAUSS), Use.WRITE, List.of(GAUSS)));
  }

  /** For a spark-submit with Comet, where native math is Comet's. */
  static void underComet(long rows) {
    Contest bare =
        new Contest(
            "`pwl_gauss(x)`, without our rule",
            "x",
            GAUSS.ours(),
            GAUSS.peers(),
            Map.of("spark.sql.optimizer.excludedRules", CometRule.class.getName()));
    compare(
        rows,
        Map.of(
            Use.SUM, List.of(GAUSS), Use.GROUP_BY, List.of(GAUSS, bare, CAUCHY, MIXTURE, APPROX)));
  }

  /** Generated code against the batch operator, and what each tolerance costs. */
  static void paths(long rows) {
    try (ParquetBench bench = new ParquetBench(1)) {
      Report.table(
          "ns per row, by CPU path",
          "Query",
          "Tolerance",
          "Generated code",
          "SIMD batches",
          "Batches' speed-up");
      for (String tolerance : List.of("1e-3", "1e-6", "1e-9")) {
        for (Contest contest :
            tolerance.equals("1e-6")
                ? List.of(GAUSS, bessel("wide"), QUANTILE, MIXTURE_APART)
                : List.of(GAUSS)) {
          List<Query> paths = new ArrayList<>();
          for (String path : List.of("row", "simd")) {
            Map<String, String> settings = new HashMap<>(contest.settings());
            settings.put(Settings.BACKEND, "cpu");
            settings.put(Settings.CPU_PATH, path);
            settings.put(Settings.TOLERANCE, tolerance);
            paths.add(new Query(contest.ours(), rows, settings));
          }
          bench.requireEqual(paths.get(0), paths.get(1), 0);
          Race race = bench.race(paths);
          Report.row(
              contest.name(),
              tolerance,
              race.nanos(0),
              race.nanos(1),
              Report.times(race.ratio(0, 1)));
        }
      }
      reportDesignTime(bench);
    }
  }

  private static void reportDesignTime(ParquetBench bench) {
    String query = "SELECT %s FROM (SELECT id / 9D AS t FROM range(1))".formatted(APPROX.ours());
    long best = Long.MAX_VALUE;
    for (int i = 0; i < 12; i++) {
      long start = System.nanoTime();
      bench.spark.sql(query);
      best = Math.min(best, System.nanoTime() - start);
    }
    System.out.printf(
        "%nAnalysing a query with pwl_approx, design included: %d ms%n", best / 1_000_000);
  }

  private static void compare(long rows, List<Contest> contests) {
    compare(rows, Map.of(Use.SUM, contests));
  }

  private static void compare(long rows, Map<Use, List<Contest>> contests) {
    try (ParquetBench bench = new ParquetBench(1)) {
      registerUdfs(bench.spark);
      Report.table(
          "%,d Parquet rows on one core, in ns per row".formatted(rows),
          "Query",
          "In a",
          "Ours",
          "÷ no function",
          "Peer",
          "Peer's time",
          "Speed-up");
      for (Use use : Use.values()) {
        contests.getOrDefault(use, List.of()).forEach(each -> compare(bench, rows, use, each));
      }
    }
  }

  private static void compare(ParquetBench bench, long rows, Use use, Contest contest) {
    Query ours = new Query(use, contest.ours(), rows, contest.settings());
    List<Query> queries =
        new ArrayList<>(List.of(ours, new Query(use, contest.column(), rows, Map.of())));
    for (Peer peer : contest.peers()) {
      Query query = new Query(use, peer.expression(), rows, Map.of());
      bench.requireEqual(ours, query, ALLOWED_DIFFERENCE);
      queries.add(query);
    }
    Race race = bench.race(queries);
    for (int i = 2; i < queries.size(); i++) {
      Report.row(
          contest.name(),
          use.label,
          race.nanos(0),
          Report.times(race.ratio(0, 1)),
          contest.peers().get(i - 2).name(),
          race.nanos(i),
          Report.times(race.ratio(i, 0)));
    }
  }

  private static Contest bessel(String column) {
    return new Contest(
        "pwl_besselj0(%s)".formatted(column),
        column,
        new Peer("Java UDF on Commons Math", "udf_commons_j0(%s)".formatted(column)),
        exactUdf(BuiltIn.BESSELJ0, column));
  }

  private static Contest beside(BuiltIn function, String column) {
    return new Contest(
        "%s(%s)".formatted(function.sqlName(), column), column, exactUdf(function, column));
  }

  private static Peer exactUdf(BuiltIn function, String column) {
    return new Peer(
        "Java UDF on our exact formula", "exact_%s(%s)".formatted(function.sqlName(), column));
  }

  private static String mixture(String term) {
    return IntStream.range(0, 8)
        .mapToObj(i -> "0.125D * " + term.formatted((i - 3.5) + "D", (1 + i / 8.0) + "D"))
        .collect(Collectors.joining(" + "));
  }

  private static void registerUdfs(SparkSession spark) {
    double norm = 1 / Math.sqrt(2 * Math.PI);
    register(spark, "udf_gauss", x -> Math.exp(-x * x / 2) * norm);
    register(spark, "udf_commons_j0", x -> BesselJ.value(0, Math.abs(x)));
    for (BuiltIn function : BuiltIn.values()) {
      register(spark, "exact_" + function.sqlName(), function::standard);
    }
  }

  private static void register(SparkSession spark, String name, UDF1<Double, Double> function) {
    spark.udf().register(name, function, DataTypes.DoubleType);
  }
}
