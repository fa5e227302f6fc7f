package io.sparkpwl.internal.runtime;

import io.sparkpwl.internal.shim.BuildTarget;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Turns a jar on the wrong Spark into one message, before it can become a linkage error. */
public final class SparkVersions {
  private record Jar(String scala, List<String> sparks) {
    boolean runsOn(String spark, String scalaVersion) {
      return sparks.contains(minor(spark)) && scala.equals(minor(scalaVersion));
    }

    @Override
    public String toString() {
      return "spark-pwl_%s is for Spark %s with Scala %s"
          .formatted(scala, String.join(", ", sparks), scala);
    }
  }

  private static final List<Jar> JARS =
      List.of(
          new Jar("2.13", List.of("4.0", "4.1", "4.2", "4.3")), new Jar("2.12", List.of("3.5")));

  private SparkVersions() {}

  /** Every entry point calls this first. */
  public static void requireSupported() {
    Optional<String> problem =
        whyUnsupported(
            BuildTarget.SCALA,
            org.apache.spark.package$.MODULE$.SPARK_VERSION(),
            scala.util.Properties.versionNumberString());
    if (problem.isPresent()) {
      throw new IllegalStateException(problem.get());
    }
  }

  static Optional<String> whyUnsupported(String jarScala, String spark, String scalaVersion) {
    Optional<Jar> fitting = JARS.stream().filter(j -> j.runsOn(spark, scalaVersion)).findFirst();
    if (fitting.isPresent() && fitting.get().scala().equals(jarScala)) {
      return Optional.empty();
    }
    String remedy =
        fitting
            .map(jar -> "Use spark-pwl_%s instead.".formatted(jar.scala()))
            .orElse("%s, and %s.".formatted(JARS.get(0), JARS.get(1)));
    return Optional.of(
        "spark-pwl_%s does not support Spark %s with Scala %s. %s"
            .formatted(jarScala, spark, minor(scalaVersion), remedy));
  }

  private static String minor(String version) {
    return String.join(".", Arrays.stream(version.split("[.-]", -1)).limit(2).toList());
  }
}
