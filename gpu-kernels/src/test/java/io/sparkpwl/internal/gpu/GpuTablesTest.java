package io.sparkpwl.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.GpuTest;
import io.sparkpwl.testing.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which kernel a table takes, and that the choice keeps its tolerance. */
@GpuTest
class GpuTablesTest {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Run(double[] out, boolean hardwareFiltered) {}

  @ParameterizedTest
  @CsvSource({
    "GAUSS, 1e-6, true",
    "CAUCHY, 1e-6, true",
    "BESSELJ0, 1e-6, true",
    "NORM_CDF, 1e-6, true",
    "ERF, 1e-6, true",
    "NORM_PPF, 1e-6, false",
    "NORM_PPF, 1e-4, true",
    "GAUSS, 1e-2, true",
    "GAUSS, 1e-7, false",
    "BESSELJ0, 1e-9, false"
  })
  void builtInsTakeTheTextureWhereItIsGoodEnough(BuiltIn f, double tolerance, boolean texture) {
    Scaling scaling = f.scaling();
    List<Reference> rows = Reference.of(f.sqlName());
    double[] x =
        rows.stream().mapToDouble(r -> scaling.argument(r.x(), r.location(), r.scale())).toArray();
    Lookup lookup = f.design(tolerance);
    Run run = run(lookup, x);
    assertThat(run.hardwareFiltered()).isEqualTo(texture);
    for (int i = 0; i < x.length; i++) {
      Reference row = rows.get(i);
      assertThat(Double.isNaN(run.out()[i])).isEqualTo(Double.isNaN(lookup.at(x[i])));
      double value = scaling.result(run.out()[i], row.location(), row.scale());
      if (!Double.isNaN(value)) {
        row.check(value, tolerance);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void addsNoMoreThanTheErrorThatIsSpare(BuiltIn function) {
    assertWithinSlack(function.design(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-250, 1e-60, 1e60, 1e300})
  void filtersValuesBeyondAFloatsRange(double size) {
    double[] values = new SplittableRandom(1).doubles(50, -size, size).toArray();
    Lookup lookup = Lookup.of(Table.uniform(-1, 3, values).withAccuracy(size * 1e-5, 0));
    assertThat(assertWithinSlack(lookup).hardwareFiltered()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4095, 4096, 4097, 8192})
  void joinsTheTexturesRows(int segments) {
    double[] values = new SplittableRandom(segments).doubles(segments + 1).toArray();
    Table table = Table.uniform(0, segments, values).withAccuracy(0.005, 0);
    double[] x = DoubleStream.iterate(0, at -> at <= segments, at -> at + 0.25).toArray();
    assertThat(assertWithinSlack(Lookup.of(table), x).hardwareFiltered()).isTrue();
  }

  @Test
  void aRelativeErrorTakesTheTextureWhereAFloatSpansItsValues() {
    for (double hi : new double[] {30, 600}) {
      Lookup lookup = Lookup.of(Designer.of(Math::exp, 0, hi).toTolerance(0, 1e-4));
      assertThat(run(lookup, new double[] {1}).hardwareFiltered()).isEqualTo(hi == 30);
    }
  }

  @Test
  void aRelativeBoundAcrossZeroNeedsDoubles() {
    Table line = Table.uniform(-1, 1, new double[] {-1, 1}).withAccuracy(0.1, 0);
    assertThat(assertWithinSlack(new Lookup(line, Symmetry.NONE, 0.01)).hardwareFiltered())
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 100, 1025})
  void aTableWithNoErrorToSpareEqualsTheCpusBitForBit(int count) {
    SplittableRandom random = new SplittableRandom(count);
    double[] knots = random.doubles(count, -5, 5).map(u -> u * u * u).sorted().toArray();
    double[] values = random.doubles(count, -1e3, 1e3).toArray();
    double[] x =
        DoubleStream.concat(Arrays.stream(knots), random.doubles(5000, -130, 130)).toArray();
    for (Table table : List.of(Table.of(knots, values), Table.uniform(-99, 99, values))) {
      assertThat(run(Lookup.of(table), x).out())
          .isEqualTo(Arrays.stream(x).map(table::lookup).toArray());
    }
  }

  private static Run assertWithinSlack(Lookup lookup) {
    Table table = lookup.table();
    return assertWithinSlack(
        lookup, new SplittableRandom(2).doubles(200_000, table.lo(), table.hi()).toArray());
  }

  private static Run assertWithinSlack(Lookup lookup, double[] x) {
    Run run = run(lookup, x);
    double absolute = 0;
    double relative = 0;
    for (int i = 0; i < x.length; i++) {
      double error = Math.abs(run.out()[i] - lookup.at(x[i]));
      absolute = Math.max(absolute, error);
      relative = Math.max(relative, error / Math.abs(lookup.at(x[i])));
    }
    assertThat(absolute).isBetween(0.0, lookup.table().tolerance() - lookup.table().maxError());
    assertThat(relative).isBetween(0.0, lookup.relativeSlack());
    return run;
  }

  private static Run run(Lookup lookup, double[] x) {
    try (Backend backend = Gpus.get(0).openBackend()) {
      TableKernel kernel = backend.prepare(lookup);
      double[] out = new double[x.length];
      kernel.evaluate(x, out, x.length);
      return new Run(out, kernel.hardwareFiltered());
    }
  }
}
