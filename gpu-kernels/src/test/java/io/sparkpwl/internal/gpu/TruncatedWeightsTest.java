package io.sparkpwl.internal.gpu;

import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;

/** The contracts again, on a texture unit that truncates its weight where the usual one rounds. */
@GpuTest
@GpuTest.Simulated
class TruncatedWeightsTest {
  @BeforeEach
  void truncate() {
    SimulatedDriver.truncateWeights();
  }

  @Nested
  class Tables extends GpuBackendTest {}

  @Nested
  class Pairs extends GpuPairKernelTest {}
}
