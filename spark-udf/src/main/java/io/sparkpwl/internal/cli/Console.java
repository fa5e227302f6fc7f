package io.sparkpwl.internal.cli;

import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command's two streams: results on one, everything else on the other. */
@Command
final class Console {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  PrintWriter results() {
    return spec.commandLine().getOut();
  }

  void note(String message) {
    results().flush();
    spec.commandLine().getErr().println("pwl: " + message);
  }

  void warn(String message) {
    note("warning: " + message);
  }

  /** The error for options that do not go together. */
  ParameterException misuse(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
