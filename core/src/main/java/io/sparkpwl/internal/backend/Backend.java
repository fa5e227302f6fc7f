package io.sparkpwl.internal.backend;

/**
 * Where batches are computed. A task opens one, uses it from one thread, and closes it, which frees
 * all that its kernels hold. Every backend passes the tests' {@code BackendContract}.
 */
public interface Backend extends AutoCloseable {
  /** The name in logs and metrics: {@code scalar}, {@code simd} or {@code gpu}. */
  String name();

  /** Smaller batches than this are worth gathering, though that copies them; 0 if none are. */
  default int gatherRows() {
    return 0;
  }

  /** A kernel for one function, good until this backend is closed. */
  TableKernel prepare(Lookup lookup);

  /**
   * A kernel for one set of samples, good until it or this backend is closed. A backend leaves to
   * this default whatever it cannot do within {@code relativeError}, which is at least 1e-11.
   */
  default PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
    return CpuBackends.best().prepare(tiles, kernel, relativeError);
  }

  /** Says that the samples so far will not come again. A device keeps them until then. */
  default void releaseSamples() {}

  /** The kernel for a grid's windows, which are too little work to send to a device. */
  default WindowKernel windows() {
    return CpuBackends.best().windows();
  }

  /** A kernel that finds which tiles a query needs. It runs on the CPU. */
  default BoxKernel boxes(DensityKernel kernel, double[] units) {
    return CpuBackends.best().boxes(kernel, units);
  }

  /** Called now and then in a long sum. It throws if nobody wants the result any more. */
  default void throwIfCancelled() {}

  @Override
  default void close() {}
}
