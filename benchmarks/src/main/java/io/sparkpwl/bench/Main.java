package io.sparkpwl.bench;

import io.sparkpwl.bench.kde.KdeBenchmarks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code ./pwl bench}: runs suites by name, and prints Markdown tables. */
public final class Main {
  private static final long DEFAULT_ROWS = 40_000_000;

  private interface Suite {
    void run(long rows) throws Exception;
  }

  private static final Map<String, Suite> SUITES = new LinkedHashMap<>();

  static {
    SUITES.put("headline", FunctionQueries::headline);
    SUITES.put("functions", FunctionQueries::others);
    SUITES.put("uses", FunctionQueries::uses);
    SUITES.put("comet", FunctionQueries::underComet);
    SUITES.put("rough", FunctionQueries::rough);
    // Lambdas load their class late: spark-submit runs the other suites without these ones' peer.
    SUITES.put("distributions", rows -> DistributionQueries.besideTheScan(rows));
    SUITES.put("formulas", rows -> DistributionQueries.besideTheFormulas(rows));
    SUITES.put("designs", rows -> DistributionQueries.designTimes());
    SUITES.put("paths", FunctionQueries::paths);
    SUITES.put("scaling", MoreRows::run);
    SUITES.put("kernels", rows -> KernelBenchmark.report());
    SUITES.put("index", rows -> IndexBenchmark.report("gauss", "cauchy", "besselj0", "sqrt"));
    SUITES.put("decades", rows -> IndexBenchmark.report("geometric"));
  }

  private Main() {}

  public static void main(String[] args) throws Exception {
    if (args.length > 0 && args[0].equals("kde")) {
      System.out.println(Report.machine());
      KdeBenchmarks.main(Arrays.copyOfRange(args, 1, args.length));
      return;
    }
    long rows = DEFAULT_ROWS;
    List<Suite> chosen = new ArrayList<>();
    for (int i = 0; i < args.length; i++) {
      Suite suite = SUITES.get(args[i]);
      if (suite != null) {
        chosen.add(suite);
      } else if (args[i].equals("--rows")
          && i + 1 < args.length
          && args[i + 1].matches("[1-9]\\d{3,10}")) {
        rows = Long.parseLong(args[++i]);
      } else {
        exitWithUsage(args[i]);
      }
    }
    if (chosen.isEmpty()) {
      chosen.add(FunctionQueries::headline);
    }
    System.out.println(Report.machine());
    for (Suite suite : chosen) {
      suite.run(rows);
    }
  }

  private static void exitWithUsage(String argument) {
    String usage =
        "Usage: pwl bench [SUITE]... [--rows N], or pwl bench kde NAME%nSuites: %s. The default is headline.%nN is from 1000 up; the default is %d."
            .formatted(String.join(", ", SUITES.keySet()), DEFAULT_ROWS);
    if (argument.equals("--help") || argument.equals("-h")) {
      System.out.println(usage);
      System.exit(0);
    }
    System.err.printf("pwl bench: cannot use '%s'.%n%s%n", argument, usage);
    System.exit(2);
  }
}
