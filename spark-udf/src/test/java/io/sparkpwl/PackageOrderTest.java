package io.sparkpwl;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.gpu.Gpu;
import io.sparkpwl.table.Table;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** A package uses only packages that stand before it, so there are no cycles. */
class PackageOrderTest {
  private static final List<String> ORDER =
      List.of(
          ".internal.table",
          ".table",
          ".design",
          ".internal.backend",
          ".internal.functions",
          ".internal.gpu.cuda",
          ".internal.gpu.columns",
          ".internal.gpu",
          ".internal.distributions",
          ".internal.density.samples",
          ".internal.density.geometry",
          ".internal.density.rules",
          ".internal.density.line",
          ".internal.density.grid",
          ".internal.density.tiles",
          ".internal.density",
          ".internal.density.store",
          ".internal.density.fitting",
          ".internal.density.split",
          ".internal.density.sketch",
          ".internal.shim",
          ".internal.runtime",
          ".internal.expressions",
          ".internal.model",
          ".internal.fit",
          ".internal.score",
          ".internal.inspect",
          ".internal.request",
          ".internal.picture",
          ".internal.kdesql",
          ".internal.save",
          ".ml",
          ".internal.columnar",
          ".internal.accelerator",
          ".internal.rapids",
          ".internal.comet",
          ".internal.catalog",
          ".internal.remote",
          "",
          ".internal.cli.paths",
          ".internal.cli.input.source",
          ".internal.cli.input.columns",
          ".internal.cli.input.text",
          ".internal.cli.input",
          ".internal.cli.output",
          ".internal.cli.plot",
          ".internal.cli");

  private static final Pattern USE =
      Pattern.compile("io\\.sparkpwl([a-z.]*) +-> io\\.sparkpwl([a-z.]*) ");

  @Test
  void eachPackageUsesOnlyEarlierOnes() throws URISyntaxException {
    StringWriter report = new StringWriter();
    ToolProvider.findFirst("jdeps")
        .orElseThrow()
        .run(
            new PrintWriter(report),
            new PrintWriter(report),
            "-verbose:package",
            location(Table.class),
            location(Gpu.class),
            location(Pwl.class));
    List<MatchResult> uses = USE.matcher(report.toString()).results().toList();
    assertThat(uses).as(report.toString()).hasSizeGreaterThan(ORDER.size());
    for (MatchResult use : uses) {
      assertThat(ORDER).as(use.group()).containsSubsequence(use.group(2), use.group(1));
    }
  }

  private static String location(Class<?> type) throws URISyntaxException {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString();
  }
}
