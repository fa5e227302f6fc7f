package io.sparkpwl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparkpwl.internal.cli.output.CsvPrinter;
import io.sparkpwl.internal.cli.output.StagedOutputs;
import io.sparkpwl.internal.cli.output.StandardOutput;
import io.sparkpwl.internal.cli.output.TablePrinter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a command's rows go, and in what form. */
final class ResultOptions {
  enum Format {
    TABLE,
    CSV,
    PARQUET
  }

  @Option(
      names = "--format",
      paramLabel = "table|csv|parquet",
      description =
          "Default: table; with --output, parquet for a path that ends in .parquet, else csv.")
  @Nullable Format format;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description = "Write the rows to this file (for Parquet, this folder).")
  @Nullable String path;

  @Option(
      names = "--max-rows",
      paramLabel = "N",
      description = "The most rows that a table shows. Default: ${DEFAULT-VALUE}.")
  int maxRows = 20;

  @Mixin OverwriteOption overwrite = new OverwriteOption();

  /** Checks the options and the output path, before any work is spent. */
  StagedOutputs reserve(Configuration hadoop) throws IOException {
    if (maxRows < 1 || maxRows == Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "--max-rows must be 1 to %d, not %d.".formatted(Integer.MAX_VALUE - 1, maxRows));
    }
    if (path == null && format == Format.PARQUET) {
      throw new IllegalArgumentException("--format parquet needs --output PATH.");
    }
    StagedOutputs outputs = overwrite.outputs(hadoop);
    if (path != null) {
      outputs.reserve(path, format() == Format.PARQUET);
    }
    return outputs;
  }

  void write(Dataset<Row> rows, StagedOutputs outputs, Console console) throws IOException {
    if (path == null) {
      try {
        print(rows, console.results(), console);
      } catch (UncheckedIOException e) {
        // A reader such as head has seen enough, which is no reason to lose a saved model.
        if (StandardOutput.readerLeft(e)) {
          outputs.commit();
        }
        throw e;
      }
    } else if (format() == Format.PARQUET) {
      rows.write().parquet(outputs.stagedFolder(path));
    } else {
      try (Writer file = new BufferedWriter(new OutputStreamWriter(outputs.create(path), UTF_8))) {
        print(rows, file, console);
      }
    }
  }

  private void print(Dataset<Row> rows, Writer out, Console console) throws IOException {
    if (rows.columns().length == 0) {
      return; // A statement such as CREATE VIEW, which has already run.
    }
    if (format() == Format.CSV) {
      CsvPrinter.print(rows, out);
    } else if (!TablePrinter.print(rows, maxRows, out)) {
      console.note("showing the first %d rows; --format csv gives all.".formatted(maxRows));
    }
  }

  private Format format() {
    if (format != null) {
      return format;
    }
    if (path == null) {
      return Format.TABLE;
    }
    return path.toLowerCase(Locale.ROOT).matches(".*\\.parquet/*") ? Format.PARQUET : Format.CSV;
  }
}
