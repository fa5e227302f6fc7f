package io.sparkpwl.design;

import static io.sparkpwl.design.Fit.INTERPOLATION;
import static io.sparkpwl.design.Fit.PROJECTION;
import static io.sparkpwl.design.Partition.OPTIMIZED;
import static io.sparkpwl.design.Partition.UNIFORM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.SharedData;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class L2DesignTest {
  private static final Designer BELL = Designer.of(x -> Math.exp(-x * x / 2), 0, 8);

  @Test
  void matchesIndependentlyComputedFigures() throws IOException {
    List<String> lines = Files.readAllLines(SharedData.file("paper-l2.csv"));
    assertThat(lines).hasSizeGreaterThan(30);
    Map<String, Designer> designers = new HashMap<>();
    for (String line : lines.subList(1, lines.size())) {
      String[] cell = line.split(",", -1);
      BuiltIn function = BuiltIn.named("pwl_" + cell[0]).orElseThrow();
      Designer designer =
          designers.computeIfAbsent(
              cell[0],
              name ->
                  Designer.of(
                      function::standard,
                      Double.parseDouble(cell[1]),
                      Double.parseDouble(cell[2])));
      int segments = Integer.parseInt(cell[3]);
      Partition partition = Partition.valueOf(cell[4].toUpperCase(Locale.ROOT));
      Fit fit = Fit.valueOf(cell[5].toUpperCase(Locale.ROOT));
      assertThat(designer.measuredL2(designer.withSegments(segments, partition, fit)))
          .as(line)
          .isCloseTo(Double.parseDouble(cell[6]), withinPercentage(0.5));
      assertThat(designer.predictedL2(segments, partition, fit))
          .as(line)
          .isCloseTo(Double.parseDouble(cell[7]), withinPercentage(0.5));
    }
  }

  @Test
  void aParabolaHasTheErrorsOfTheClosedForm() {
    Designer parabola = Designer.of(x -> x * x, 0, 1);
    Table interpolant = parabola.withSegments(10, UNIFORM, INTERPOLATION);
    Table projection = parabola.withSegments(10, UNIFORM, PROJECTION);
    assertThat(parabola.measuredL2(interpolant)).isCloseTo(0.01 / Math.sqrt(30), within(1e-12));
    assertThat(parabola.measuredL2(projection)).isCloseTo(0.01 / Math.sqrt(180), within(1e-12));
    assertThat(interpolant.maxError()).isCloseTo(0.01 / 4, within(1e-9));
    assertThat(projection.lookup(0.5)).isCloseTo(0.25 - 0.01 / 6, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource
  void errorFallsAsTheSquareAndProjectionGainsRootSix(Partition partition) {
    double coarse = BELL.measuredL2(BELL.withSegments(256, partition, INTERPOLATION));
    double fine = BELL.measuredL2(BELL.withSegments(1024, partition, INTERPOLATION));
    double projected = BELL.measuredL2(BELL.withSegments(1024, partition, PROJECTION));
    assertThat(coarse / fine).isCloseTo(16, withinPercentage(1));
    assertThat(fine / projected).isCloseTo(Math.sqrt(6), withinPercentage(1));
  }

  @Test
  void knotsFollowTheDensityWithOrWithoutTheSecondDerivative() {
    // For sqrt, |f''|^(2/5) is x^(-3/5), so knot k of N is (k / N)^(5/2).
    Designer estimated = Designer.of(Math::sqrt, 0, 1);
    Designer given = estimated.withSecondDerivative(x -> -0.25 * Math.pow(x, -1.5));
    for (Designer designer : List.of(estimated, given)) {
      double[] knots = designer.withSegments(100, OPTIMIZED, INTERPOLATION).knots();
      for (int k = 1; k <= 100; k++) {
        assertThat(knots[k]).isCloseTo(Math.pow(k / 100.0, 2.5), withinPercentage(1));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void designsToAnL2Error(Partition partition) {
    int predicted = BELL.segmentsForL2(1e-5, partition, PROJECTION);
    assertThat(BELL.predictedL2(predicted, partition, PROJECTION)).isLessThanOrEqualTo(1e-5);
    assertThat(BELL.predictedL2(predicted - 1, partition, PROJECTION)).isGreaterThan(1e-5);
    assertThat(BELL.measuredL2(BELL.toL2Error(1e-5, partition, PROJECTION))).isBetween(9e-6, 1e-5);
  }

  @Test
  void aLineHasNoError() {
    Designer line = Designer.of(x -> 2 * x + 1, 0, 4);
    assertThat(line.withSegments(4, OPTIMIZED, PROJECTION).knots()).containsExactly(0, 1, 2, 3, 4);
    assertThat(line.toL2Error(1e-12, OPTIMIZED, PROJECTION).segments()).isEqualTo(1);
  }

  @Test
  void theStatedMaxErrorHolds() {
    Designer root = Designer.of(Math::sqrt, 0, 1);
    for (Partition partition : Partition.values()) {
      Table table = root.withSegments(50, partition, PROJECTION);
      assertThat(ToleranceDesignTest.worstError(Math::sqrt, table))
          .isBetween(table.maxError() / 2, table.maxError());
    }
  }

  @Test
  void refusesWhatCannotBeHad() {
    assertThatExceptionOfType(DesignException.class)
        .isThrownBy(() -> Designer.of(Math::tan, 0, 3).withSegments(64, UNIFORM, PROJECTION))
        .withMessageContaining("pole at x = 1.5707");
    assertThatExceptionOfType(DesignException.class)
        .isThrownBy(() -> BELL.toL2Error(1e-20, UNIFORM, PROJECTION))
        .withMessageContaining("smallest that can be had");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BELL.withSegments(0, UNIFORM, PROJECTION))
        .withMessageContaining("from 1 to 1048576");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e200})
  void errorsScaleWithTheFunction(double size) {
    Designer parabola = Designer.of(x -> size * x * x, 0, 1);
    double closedForm = 0.01 / Math.sqrt(30);
    Table table = parabola.withSegments(10, UNIFORM, INTERPOLATION);
    assertThat(parabola.measuredL2(table) / size).isCloseTo(closedForm, within(1e-12));
    assertThat(parabola.predictedL2(10, UNIFORM, INTERPOLATION) / size)
        .isCloseTo(closedForm, within(1e-7));
  }
}
