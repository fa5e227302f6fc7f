package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.BackendContract;
import io.sparkpwl.testing.GpuTest;

@GpuTest
class GpuBackendTest extends BackendContract {
  @Override
  protected Backend open() {
    return Gpus.get(0).openBackend();
  }

  @Override
  protected boolean bitForBit() {
    return false;
  }
}
