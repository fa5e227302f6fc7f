package io.sparkpwl.internal.backend;

class ScalarBackendTest extends BackendContract {
  @Override
  protected Backend open() {
    return CpuBackends.scalar();
  }

  @Override
  protected boolean bitForBit() {
    return true;
  }
}
