package io.sparkpwl.internal.cli;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;

/** Finds the one message worth showing in a chain of exceptions. */
final class Failures {
  private Failures() {}

  static String describe(Throwable failure) {
    List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
    if (chain.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
      return "Spark ran out of memory. Give it more, as in --conf spark.driver.memory=8g.";
    }
    if (chain.stream()
        .anyMatch(link -> String.valueOf(link.getMessage()).startsWith("getSubject is"))) {
      return "This Spark's Hadoop does not run on Java %d. Set JAVA_HOME to a JDK 17 or 21."
          .formatted(Runtime.version().feature());
    }
    for (Throwable link : chain) {
      if (speaksToUser(link)) {
        // The full message of an analysis error ends with the whole plan.
        return link instanceof AnalysisException analysis
            ? analysis.getSimpleMessage().strip()
            : String.valueOf(link.getMessage()).strip();
      }
    }
    Throwable root = chain.get(chain.size() - 1);
    String cause = Objects.toString(root.getMessage(), root.toString()).split("\n", 2)[0];
    return cause + " (--verbose shows the details)";
  }

  /** Spark wraps a task's failure in exceptions whose messages are stack traces; skip those. */
  private static boolean speaksToUser(Throwable link) {
    String message = link.getMessage();
    Throwable cause = link.getCause();
    if (message == null
        || message.contains("\n\tat ")
        || (cause != null && message.equals(cause.toString()))) {
      return false;
    }
    return link instanceof AnalysisException
        || link instanceof IllegalArgumentException
        || link instanceof IllegalStateException
        || link instanceof IOException
        || (link instanceof SparkThrowable && cause == null);
  }
}
