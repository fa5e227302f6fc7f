package io.sparkpwl.internal.cli;

import io.sparkpwl.design.Designer;
import io.sparkpwl.design.Fit;
import io.sparkpwl.design.Partition;
import io.sparkpwl.internal.cli.output.Report;
import io.sparkpwl.internal.cli.output.StagedOutputs;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "design", description = "Design a table for a function, and report its error.")
final class DesignCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FUNCTION",
      description = "A built-in's name, such as gauss or besselj0, or Spark SQL in x.")
  String function = "";

  @Option(names = "--from", paramLabel = "A", required = true, description = "The first knot.")
  double from;

  @Option(names = "--to", paramLabel = "B", required = true, description = "The last knot.")
  double to;

  @Option(names = "--segments", paramLabel = "N", description = "Design with this many segments.")
  @Nullable Integer segments;

  @Option(names = "--l2-error", paramLabel = "E", description = "Design to this L2 error.")
  @Nullable Double l2Error;

  @Option(
      names = "--tolerance",
      paramLabel = "T",
      description = "Design to this largest absolute error, as SQL does.")
  @Nullable Double tolerance;

  @Option(
      names = "--rtol",
      paramLabel = "R",
      description = "Design to this relative error, or to --tolerance where that is more.")
  @Nullable Double rtol;

  @Option(
      names = "--partition",
      paramLabel = "uniform|optimized",
      description = "Default: optimized; with --tolerance or --rtol, the designer's choice.")
  @Nullable Partition partition;

  @Option(
      names = "--fit",
      paramLabel = "interpolation|projection",
      description = "Default: projection. Not with --tolerance or --rtol.")
  @Nullable Fit fit;

  @Option(names = "--format", paramLabel = "table|json", description = "Default: table.")
  Report.Format format = Report.Format.TABLE;

  @Option(names = "--save", paramLabel = "FILE", description = "Write the table, for pwl_eval.")
  @Nullable String save;

  @Option(
      names = "--outside",
      paramLabel = "error|null|clamp",
      description = "What the saved table gives outside its interval. Default: error.")
  Outside outside = Outside.ERROR;

  @Mixin OverwriteOption overwrite = new OverwriteOption();
  @Mixin SparkOptions sparkOptions = new SparkOptions();
  @Mixin Console console = new Console();

  @Override
  public Integer call() throws IOException {
    if (Stream.of(segments != null, l2Error != null, isBounded()).filter(given -> given).count()
        != 1) {
      throw console.misuse(
          "Give exactly one of --segments, --l2-error and --tolerance or --rtol. The last two go together.");
    }
    if (isBounded() && fit != null) {
      throw console.misuse(
          "--fit does not go with --tolerance or --rtol, which centre the largest error.");
    }
    try (StagedOutputs outputs = overwrite.outputs(sparkOptions.hadoop())) {
      if (save != null) {
        outputs.reserve(save, false);
      }
      Designer designer = designer();
      Table table = design(designer).withOutside(outside);
      Report report = report(designer, table);
      if (save != null) {
        try (OutputStream file = outputs.create(save)) {
          file.write(table.toBytes());
        }
      }
      outputs.commit();
      report.print(format, console.results());
    }
    return ExitCode.OK;
  }

  /** Whether the design is to a largest error, and not one of the paper's. */
  private boolean isBounded() {
    return tolerance != null || rtol != null;
  }

  private Designer designer() {
    return BuiltIn.named("pwl_" + function)
        .or(() -> BuiltIn.named(function))
        .map(builtIn -> Designer.of(builtIn::standard, from, to))
        .orElseGet(() -> Formula.designer(function, from, to, sparkOptions.start()));
  }

  private Table design(Designer designer) {
    if (isBounded()) {
      double absolute = Objects.requireNonNullElse(tolerance, 0.0);
      double relative = Objects.requireNonNullElse(rtol, 0.0);
      return partition == null
          ? designer.toTolerance(absolute, relative)
          : designer.toTolerance(absolute, relative, partition);
    }
    return segments != null
        ? designer.withSegments(segments, paperPartition(), paperFit())
        : designer.toL2Error(Objects.requireNonNull(l2Error), paperPartition(), paperFit());
  }

  private Report report(Designer designer, Table table) {
    Partition chosen = table.isUniform() ? Partition.UNIFORM : Partition.OPTIMIZED;
    Partition used = isBounded() ? chosen : paperPartition();
    return new Report()
        .add("function", function)
        .add("from", from)
        .add("to", to)
        .add("segments", table.segments())
        .add("partition", used.name().toLowerCase(Locale.ROOT))
        .add("fit", isBounded() ? "centred" : paperFit().name().toLowerCase(Locale.ROOT))
        .add("predicted_l2", predictedL2(designer, table, used))
        .add("measured_l2", designer.measuredL2(table))
        .add("max_error", table.maxError())
        .add("tolerance", table.tolerance())
        .add("rtol", table.rtol())
        .add("gaps", table.gaps().stream().map(gap -> List.of(gap.lo(), gap.hi())).toList())
        .add("bytes", table.toBytes().length);
  }

  /** None for a table with gaps, since the paper's estimate is of the whole interval. */
  private @Nullable Double predictedL2(Designer designer, Table table, Partition used) {
    return table.gaps().isEmpty() ? designer.predictedL2(table.segments(), used, paperFit()) : null;
  }

  private Partition paperPartition() {
    return Objects.requireNonNullElse(partition, Partition.OPTIMIZED);
  }

  private Fit paperFit() {
    return Objects.requireNonNullElse(fit, Fit.PROJECTION);
  }
}
