package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.PairKernelContract;
import io.sparkpwl.testing.GpuTest;

@GpuTest
class GpuPairKernelTest extends PairKernelContract {
  @Override
  protected Backend open() {
    return GpuBackend.open(Gpus.get(0), 0);
  }
}
