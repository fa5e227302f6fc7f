package io.sparkpwl.internal.runtime;

import static io.sparkpwl.internal.runtime.SparkVersions.whyUnsupported;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkVersionsTest {
  @ParameterizedTest
  @CsvSource({"2.13, 4.0.1", "2.13, 4.3.0", "2.13, 4.1.0-amzn-0", "2.12, 3.5.10"})
  void acceptsItsOwnLine(String scala, String spark) {
    assertThat(whyUnsupported(scala, spark, scala + ".18")).isEmpty();
  }

  @Test
  void namesTheOtherJarWhereItFits() {
    assertThat(whyUnsupported("2.13", "3.5.1", "2.12.18"))
        .hasValue(
            "spark-pwl_2.13 does not support Spark 3.5.1 with Scala 2.12. "
                + "Use spark-pwl_2.12 instead.");
  }

  @ParameterizedTest
  @CsvSource({"3.4.4, 2.12.17", "3.5.1, 2.13.8", "4.10.0, 2.13.16", "5.0.0, 2.13.16"})
  void listsWhatIsSupportedWhereNoJarFits(String spark, String scala) {
    assertThat(whyUnsupported("2.13", spark, scala).orElseThrow())
        .contains("Spark " + spark, "4.0, 4.1, 4.2, 4.3", "3.5 with Scala 2.12");
  }
}
