package io.sparkpwl.internal.backend;

class ScalarPairKernelTest extends PairKernelContract {
  @Override
  protected Backend open() {
    return CpuBackends.scalar();
  }
}
