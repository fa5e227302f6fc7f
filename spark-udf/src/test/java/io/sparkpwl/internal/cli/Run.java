package io.sparkpwl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.testing.TestSpark;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One command, run on the tests' Spark. */
record Run(int status, String out, String err) {
  static Run pwl(Object... args) {
    TestSpark.newSession();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(args).flatMap(Run::words).toArray(String[]::new);
    int status = Main.run(words, new PrintWriter(out), new PrintWriter(err, true));
    return new Run(status, out.toString(), err.toString());
  }

  private static Stream<String> words(Object argument) {
    return argument instanceof Object[] several
        ? Arrays.stream(several).flatMap(Run::words)
        : Stream.of(String.valueOf(argument));
  }

  /** Standard output, after checking that the command succeeded. */
  String result() {
    assertThat(status).as(err).isZero();
    return out;
  }

  /** The last cell of each data row of a CSV result. */
  List<Double> lastColumn() {
    return result()
        .lines()
        .skip(1)
        .map(line -> line.substring(line.lastIndexOf(',') + 1))
        .map(cell -> cell.isEmpty() ? null : Double.valueOf(cell))
        .toList();
  }

  /** Checks for a non-zero exit, no result, no stack trace, and a last message with these words. */
  void failsWith(String... words) {
    assertThat(status).as(out).isNotZero();
    assertThat(out).isEmpty();
    assertThat(err).doesNotContain("\tat ", "Exception");
    assertThat(err.substring(err.lastIndexOf("pwl: "))).contains(words);
  }
}
