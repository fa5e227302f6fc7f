package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.SimulatedDriver;
import org.junit.jupiter.api.Test;

@GpuTest
class DoctorOnGpuTest {
  @Test
  void checksAccuracyAndPrintsThePapersTable() {
    String report = pwl("doctor").result();
    assertThat(report)
        .contains("passed its self-test")
        .containsPattern("pwl_besselj0( +\\d\\.\\de-07){3}  hardware-filtered");
    assertThat(report.substring(report.indexOf("Table I")).lines().skip(2))
        .hasSize(6)
        .allMatch(row -> row.matches(".*(expf|interpolation)( +\\d+\\.\\d\\d){5}"));
  }

  @Test
  @GpuTest.Simulated
  void failsOnADeviceThatIsWrong() {
    Gpus.get(0);
    SimulatedDriver.shiftTexels(0.5f);
    Run run = pwl("doctor");
    assertThat(run.status()).isOne();
    assertThat(run.out()).contains("WRONG on gpu");
    assertThat(run.err()).contains("gave an area of", "not 0.5");
  }
}
