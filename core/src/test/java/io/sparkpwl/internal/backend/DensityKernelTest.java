package io.sparkpwl.internal.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.testing.DirectDensity;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DensityKernelTest {
  /** The expected values are mpmath's quadrature of each profile, at 30 digits. */
  @ParameterizedTest
  @CsvSource({
    "GAUSSIAN, 1, -0.91893853320467274, 1.0",
    "GAUSSIAN, 2, -1.8378770664093455, 1.0",
    "GAUSSIAN, 5, -4.5946926660233637, 1.0",
    "GAUSSIAN, 16, -14.703016531274764, 1.0",
    "TOPHAT, 1, -0.69314718055994531, 0.57735026918962576",
    "TOPHAT, 2, -1.1447298858494002, 0.5",
    "TOPHAT, 5, -1.6608511122764262, 0.37796447300922723",
    "TOPHAT, 16, 1.4467638159500488, 0.23570226039551584",
    "EPANECHNIKOV, 1, -0.28768207245178093, 0.44721359549995794",
    "EPANECHNIKOV, 2, -0.45158270528945486, 0.40824829046386302",
    "EPANECHNIKOV, 5, -0.40808814378105821, 0.33333333333333333",
    "EPANECHNIKOV, 16, 3.6439883932862682, 0.22360679774997897",
    "EXPONENTIAL, 1, -0.69314718055994531, 1.414213562373095",
    "EXPONENTIAL, 2, -1.8378770664093455, 1.7320508075688773",
    "EXPONENTIAL, 5, -6.4483428550584722, 2.4494897427831781",
    "EXPONENTIAL, 16, -29.225096290130624, 4.1231056256176605",
    "LINEAR, 1, 0.0, 0.40824829046386302",
    "LINEAR, 2, -0.046117597181290483, 0.38729833462074169",
    "LINEAR, 5, 0.13090835695162879, 0.32732683535398857",
    "LINEAR, 16, 4.2799771600062649, 0.22295201801997955",
    "COSINE, 1, -0.24156447527049044, 0.43523617825417251",
    "COSINE, 2, -0.37398882724263683, 0.40014371572473942",
    "COSINE, 5, -0.27685300565368468, 0.33004549137268533",
    "COSINE, 16, 3.8355927450758541, 0.22310087694411674",
    "QUARTIC, 1, -0.064538521137571172, 0.37796447300922723",
    "QUARTIC, 2, -0.046117597181290483, 0.35355339059327376",
    "QUARTIC, 5, 0.40284207243527055, 0.30151134457776362",
    "QUARTIC, 16, 5.2534263057203686, 0.21320071635561043",
    "CAUCHY, 1, -1.1447298858494002, 1",
    "CAUCHY, 5, -5.7236494292470009, 1"
  })
  void isNormalisedInEveryDimension(
      DensityKernel kernel, int dimensions, double logPeak, double sd) {
    assertThat(kernel.logPeak(dimensions)).isCloseTo(logPeak, within(1e-13));
    assertThat(kernel.standardDeviation(dimensions)).isCloseTo(sd, within(1e-13));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "TOPHAT")
  void findsTheSizeAtWhichTheProfileHasFallen(DensityKernel kernel) {
    for (double r : new double[] {0.01, 0.5, 0.99}) {
      double logProfile =
          DirectDensity.logProfile(kernel, new double[] {1}, new double[] {r}, 0, new double[1], 0);
      double size = (kernel.isProduct() ? 1 : 0) + r * r;
      assertThat(kernel.sizeAt(logProfile)).isCloseTo(size, within(1e-13));
      assertThat(kernel.profileOfSize(size)).isCloseTo(Math.exp(logProfile), within(1e-13));
    }
  }

  @Test
  void theQuarticIsAlsoTheBiweight() {
    assertThat(DensityKernel.names()).startsWith("gaussian").contains("quartic", "biweight");
    assertThat(DensityKernel.named("Biweight")).isEqualTo(DensityKernel.QUARTIC);
  }
}
