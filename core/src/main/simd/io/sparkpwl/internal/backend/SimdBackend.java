package io.sparkpwl.internal.backend;

import jdk.incubator.vector.DoubleVector;

/** Kernels on the Vector API. {@link CpuBackends} loads this class by name. */
final class SimdBackend implements Backend {
  SimdBackend() {
    if (DoubleVector.SPECIES_PREFERRED.length() < 2) {
      throw new UnsupportedOperationException("this processor has no vector registers");
    }
  }

  @Override
  public String name() {
    return "simd";
  }

  @Override
  public TableKernel prepare(Lookup lookup) {
    return lookup.table().isUniform()
        ? new SimdUniformKernel(lookup)
        : CpuBackends.scalar().prepare(lookup);
  }

  @Override
  public PairKernel prepare(Tiles tiles, Kernel kernel, double relativeError) {
    return new ScalarPairKernel(tiles, kernel);
  }
}
