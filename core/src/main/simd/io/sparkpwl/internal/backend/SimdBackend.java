package io.sparkpwl.internal.backend;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;

/** Kernels on the Vector API. {@link CpuBackends} loads this class by name. */
final class SimdBackend implements Backend {
  /** Without the instruction, Java computes a fused multiply-add in BigDecimal. */
  private static final boolean HAS_FMA = hasFma();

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
    return lookup.table().isUniform() && lookup.symmetry() != Symmetry.COMPLEMENT
        ? new SimdUniformKernel(lookup)
        : CpuBackends.scalar().prepare(lookup);
  }

  @Override
  public PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
    return HAS_FMA && DoublePairs.supports(kernel)
        ? new SimdPairKernel(tiles, kernel, relativeError)
        : new ScalarPairKernel(tiles, kernel);
  }

  @Override
  public WindowKernel windows() {
    return HAS_FMA ? new SimdWindowKernel() : new ScalarWindowKernel();
  }

  @Override
  public BoxKernel boxes(DensityKernel kernel, double[] units) {
    return HAS_FMA ? new SimdBoxKernel(kernel, units) : new ScalarBoxKernel(kernel, units);
  }

  private static boolean hasFma() {
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm != null && Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue());
    } catch (IllegalArgumentException | LinkageError notHotSpot) {
      return false;
    }
  }
}
