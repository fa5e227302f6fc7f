package io.sparkpwl.internal.backend;

/** Plain Java loops: the twin of the SIMD backend, for a JVM without the Vector API. */
final class ScalarBackend implements Backend {
  @Override
  public String name() {
    return "scalar";
  }

  @Override
  public TableKernel prepare(Lookup lookup) {
    return (x, out, count) -> evaluate(lookup, x, out, 0, count);
  }

  @Override
  public PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
    return new ScalarPairKernel(tiles, kernel);
  }

  @Override
  public WindowKernel windows() {
    return new ScalarWindowKernel();
  }

  @Override
  public BoxKernel boxes(DensityKernel kernel, double[] units) {
    return new ScalarBoxKernel(kernel, units);
  }

  static void evaluate(Lookup lookup, double[] x, double[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] = lookup.at(x[i]);
    }
  }
}
