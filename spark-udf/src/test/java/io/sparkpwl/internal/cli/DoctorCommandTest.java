package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class DoctorCommandTest {
  @Test
  void aMachineWithoutAGpuIsHealthyUnlessOneIsAskedFor() {
    assumeFalse(Files.exists(Path.of("/proc/driver/nvidia")), "this machine has a driver");
    assertThat(pwl("doctor").result())
        .contains("simd    available", "gpu     unavailable: ")
        .containsPattern("pwl_gauss +\\d\\.\\de-07 +\\d\\.\\de-07\\R")
        .doesNotContain("Table I", "WRONG");
    assertThat(pwl("doctor", "--gpu=0").status()).isOne();
  }
}
