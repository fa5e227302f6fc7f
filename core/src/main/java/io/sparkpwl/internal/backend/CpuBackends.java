package io.sparkpwl.internal.backend;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The CPU backends. They hold nothing, so one of each serves every thread. */
public final class CpuBackends {
  private static final Backend SCALAR = new ScalarBackend();
  private static final Loaded SIMD = loadSimd();

  private record Loaded(@Nullable Backend backend, @Nullable String whyNot) {}

  private CpuBackends() {}

  /** The backend that runs everywhere. */
  public static Backend scalar() {
    return SCALAR;
  }

  /** The SIMD backend if this JVM can run it, else its scalar twin. */
  public static Backend best() {
    return SIMD.backend() == null ? SCALAR : SIMD.backend();
  }

  /** Why {@link #best} is the scalar twin, with the remedy; empty if it is not. */
  public static Optional<String> whyNoSimd() {
    return Optional.ofNullable(SIMD.whyNot());
  }

  private static Loaded loadSimd() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return new Loaded(
          null,
          "the JVM was started without the Vector API; add --add-modules=jdk.incubator.vector to"
              + " spark.executor.extraJavaOptions and spark.driver.extraJavaOptions");
    }
    try {
      // By name, so that this class links on a JVM without the module.
      Class<?> simd = Class.forName(CpuBackends.class.getPackageName() + ".SimdBackend");
      return new Loaded((Backend) simd.getDeclaredConstructor().newInstance(), null);
    } catch (ReflectiveOperationException | LinkageError e) {
      return new Loaded(null, String.valueOf(e.getCause() == null ? e : e.getCause()));
    }
  }
}
