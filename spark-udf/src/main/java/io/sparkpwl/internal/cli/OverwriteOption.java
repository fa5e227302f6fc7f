package io.sparkpwl.internal.cli;

import io.sparkpwl.internal.cli.output.StagedOutputs;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine.Option;

/** The {@code --overwrite} option. */
final class OverwriteOption {
  @Option(names = "--overwrite", description = "Replace an earlier output, once the run succeeds.")
  boolean allowed;

  StagedOutputs outputs(Configuration hadoop) {
    return new StagedOutputs(hadoop, allowed);
  }
}
