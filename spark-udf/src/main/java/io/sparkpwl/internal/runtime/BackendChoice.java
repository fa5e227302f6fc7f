package io.sparkpwl.internal.runtime;

/** The values of {@code spark.pwl.backend}. */
public enum BackendChoice {
  AUTO,
  CPU,
  GPU
}
