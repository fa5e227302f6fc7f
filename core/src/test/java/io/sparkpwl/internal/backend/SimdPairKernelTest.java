package io.sparkpwl.internal.backend;

class SimdPairKernelTest extends PairKernelContract {
  @Override
  protected Backend open() {
    return CpuBackends.best();
  }
}
