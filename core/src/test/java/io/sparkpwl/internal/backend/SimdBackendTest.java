package io.sparkpwl.internal.backend;

import static org.assertj.core.api.Assertions.assertThat;

class SimdBackendTest extends BackendContract {
  @Override
  protected Backend open() {
    assertThat(CpuBackends.whyNoSimd()).isEmpty();
    return CpuBackends.best();
  }

  @Override
  protected boolean bitForBit() {
    return true;
  }
}
