package io.sparkpwl.internal.cli;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import org.apache.spark.SparkConf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkOptionsTest {
  @ParameterizedTest
  @CsvSource({"local, gpu, 0.25", "local[*], gpu, 1", "'local[2,3]', fpga, 1"})
  void aTaskThatCouldNeverStartIsRefused(String master, String resource, String amount) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> check(master, resource, amount))
        .withMessageContainingAll("spark.task.resource." + resource + ".amount", "set it to 0");
  }

  @ParameterizedTest
  @CsvSource({"local[*], 0", "spark://master:7077, 0.25", "'local-cluster[1,1,1024]', 1"})
  void aClusterMayAskAndZeroAsksForNothing(String master, String amount) {
    assertThatNoException().isThrownBy(() -> check(master, "gpu", amount));
  }

  private static void check(String master, String resource, String amount) {
    SparkOptions.requireSchedulable(
        new SparkConf(false)
            .setMaster(master)
            .set("spark.task.resource." + resource + ".amount", amount));
  }
}
