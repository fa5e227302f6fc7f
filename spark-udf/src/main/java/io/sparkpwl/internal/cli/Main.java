package io.sparkpwl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparkpwl.internal.cli.output.StandardOutput;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.net.URI;
import java.util.Objects;
import org.apache.logging.log4j.core.config.Configurator;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The main class of {@code ./pwl}, and of the jar under {@code spark-submit}. */
@Command(
    name = "pwl",
    description = "Piecewise-linear function tables and kernel density estimation on Spark.",
    footer = "  bench   Run the headline comparisons on this machine (through ./pwl only).",
    subcommands = {SqlCommand.class, DesignCommand.class, KdeCommand.class, DoctorCommand.class})
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show Spark's logs, and the stack trace of an error.")
  boolean verbose;

  private Main() {}

  public static void main(String[] args) {
    Main main = new Main();
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    int status = main.run(args, StandardOutput.open(), err, main::quietLogs);
    SparkOptions.stopSpark();
    if (status != ExitCode.OK) {
      System.exit(status);
    }
  }

  /** Runs a command inside this JVM, leaving its logging and its Spark as they are. */
  static int run(String[] args, PrintWriter out, PrintWriter err) {
    return new Main().run(args, out, err, () -> {});
  }

  private int run(String[] args, PrintWriter out, PrintWriter err, Runnable afterParsing) {
    CommandLine line =
        new CommandLine(this)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            // So that an expression may start with a minus sign.
            .setUnmatchedOptionsArePositionalParams(true)
            .setParameterExceptionHandler((mistake, ignored) -> reportUsage(mistake, err))
            .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, err))
            .setExecutionStrategy(
                parsed -> {
                  afterParsing.run();
                  return new CommandLine.RunLast().execute(parsed);
                });
    try {
      if (args.length == 0) {
        line.usage(err);
        return ExitCode.USAGE;
      }
      int status = line.execute(args);
      out.flush();
      return status;
    } catch (RuntimeException | OutOfMemoryError failure) {
      return report(failure, err);
    }
  }

  private void quietLogs() {
    if (!verbose) {
      String file = Objects.requireNonNull(Main.class.getResource("log4j2.properties")).toString();
      Configurator.reconfigure(URI.create(file));
    }
  }

  private static int reportUsage(ParameterException mistake, PrintWriter err) {
    err.println("pwl: " + String.valueOf(mistake.getMessage()).replaceFirst("^Error: ", ""));
    UnmatchedArgumentException.printSuggestions(mistake, err);
    err.printf("See '%s --help'.%n", mistake.getCommandLine().getCommandSpec().qualifiedName());
    return ExitCode.USAGE;
  }

  private int report(Throwable failure, PrintWriter err) {
    if (StandardOutput.readerLeft(failure)) {
      return StandardOutput.BROKEN_PIPE_STATUS;
    }
    if (verbose) {
      failure.printStackTrace(err);
    }
    err.println("pwl: " + Failures.describe(failure));
    return ExitCode.SOFTWARE;
  }
}
