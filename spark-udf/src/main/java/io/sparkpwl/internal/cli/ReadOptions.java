package io.sparkpwl.internal.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The {@code --read-option} option. */
final class ReadOptions {
  @Option(
      names = "--read-option",
      paramLabel = "KEY=VALUE",
      description =
          "Overrides what is detected in input files: encoding, sep, decimal, header, skipRows,"
              + " skipFooter, nullValue, dateOrder, or another option of Spark's reader. May be repeated.")
  Map<String, String> values = new LinkedHashMap<>();
}
