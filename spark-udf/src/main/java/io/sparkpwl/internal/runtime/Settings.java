package io.sparkpwl.internal.runtime;

import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.sql.SparkSession;

/**
 * The {@code spark.pwl.*} settings of one session. They are read from the session itself, since
 * {@code SQLConf.get} gives defaults inside a view.
 */
public final class Settings {
  public static final String TOLERANCE = "spark.pwl.tolerance";
  public static final String BACKEND = "spark.pwl.backend";
  public static final String CPU_PATH = "spark.pwl.internal.cpuPath";

  /** The values of {@link #CPU_PATH}. */
  public enum CpuPath {
    AUTO,
    ROW,
    SIMD
  }

  private final SparkSession session;

  public Settings(SparkSession session) {
    this.session = session;
  }

  /** The largest absolute error of a function's standard form. */
  public double tolerance() {
    String text = session.conf().get(TOLERANCE, "1e-6");
    double tolerance;
    try {
      tolerance = Double.parseDouble(text);
    } catch (NumberFormatException e) {
      tolerance = Double.NaN;
    }
    if (!(tolerance > 0 && Double.isFinite(tolerance))) {
      throw new IllegalArgumentException(
          "%s must be a positive number, such as 1e-6, but is '%s'.".formatted(TOLERANCE, text));
    }
    return tolerance;
  }

  public BackendChoice backend() {
    return choice(BACKEND, BackendChoice.values());
  }

  public CpuPath cpuPath() {
    return choice(CPU_PATH, CpuPath.values());
  }

  /** Whether tasks may run on a GPU: it was asked for, or Spark assigns one under {@code auto}. */
  public boolean gpuExpected() {
    return switch (backend()) {
      case GPU -> true;
      case CPU -> false;
      case AUTO -> session.sparkContext().conf().contains("spark.task.resource.gpu.amount");
    };
  }

  /** Refuses a backend that this session would silently not use. */
  public void requireUsableBackend() {
    if (backend() == BackendChoice.GPU
        && !session.sessionState().columnarRules().exists(BatchPlanner.class::isInstance)) {
      throw new IllegalArgumentException(
          BACKEND
              + " is gpu, which Pwl.register alone cannot give. Start the session with"
              + " spark.sql.extensions=io.sparkpwl.PwlExtensions, or set the backend to auto.");
    }
  }

  private <E extends Enum<E>> E choice(String key, E[] choices) {
    String text = session.conf().get(key, "auto");
    for (E choice : choices) {
      if (choice.name().equalsIgnoreCase(text.strip())) {
        return choice;
      }
    }
    throw new IllegalArgumentException(
        "%s must be one of %s, but is '%s'."
            .formatted(key, Arrays.toString(choices).toLowerCase(Locale.ROOT), text));
  }
}
