package io.sparkpwl.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.table.Octaves;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.junit.jupiter.api.Test;

class TableTest {
  @Property(tries = 200, seed = "11")
  void listedKnotsInterpolateHoweverTheyCrowd(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 300) int count,
      @ForAll @IntRange(max = 40) int crowding) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] knots =
        DoubleStream.concat(
                DoubleStream.of(-1, 1),
                random.doubles(count - 2, -1, 1).map(u -> Math.pow(u, 2 * crowding + 1)))
            .filter(knot -> Math.abs(knot) > 1e-250)
            .sorted()
            .distinct()
            .toArray();
    double[] values = random.doubles(knots.length, -1, 1).toArray();
    Table table = Table.of(knots, values);
    UnivariateFunction peer = new LinearInterpolator().interpolate(knots, values);
    assertThat(Arrays.stream(knots).map(table::lookup).toArray()).isEqualTo(values);
    for (int k = 0; k + 1 < knots.length; k++) {
      double inside = knots[k] + random.nextDouble() * (knots[k + 1] - knots[k]);
      for (double x : new double[] {Math.nextUp(knots[k]), inside, Math.nextDown(knots[k + 1])}) {
        assertThat(table.lookup(x)).isCloseTo(peer.value(x), within(1e-14));
      }
    }
  }

  @Property(tries = 200, seed = "12")
  void knotsOverManyDecadesAreFoundOnEitherSideOfZero(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double decades = random.nextDouble(1, 280);
    double negative = random.nextInt(3) / 2.0;
    double[] knots =
        random
            .doubles(random.nextInt(2, 400), -decades, decades)
            .map(e -> Math.pow(10, e) * (random.nextDouble() < negative ? -1 : 1))
            .map(knot -> random.nextInt(99) == 0 ? 0 : knot)
            .sorted()
            .distinct()
            .toArray();
    assertInterpolates(knots, random);
  }

  @Property(tries = 50, seed = "13")
  void geometricKnotsAreFoundAndNothingOutsideThem(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double decades = random.nextDouble(1, 290);
    double[] knots = new double[random.nextInt(3, 500)];
    Arrays.setAll(knots, i -> Math.pow(10, decades * (2.0 * i / knots.length - 1)));
    Table table = assertInterpolates(knots, random);
    double[] outside = {
      0,
      -0.0,
      -Double.MIN_VALUE,
      -1,
      -table.hi(),
      Double.NaN,
      Double.NEGATIVE_INFINITY,
      Math.nextDown(table.lo()),
      Math.nextUp(table.hi())
    };
    assertThat(Arrays.stream(outside).map(table::lookup)).containsOnly(Double.NaN);
  }

  @Test
  void knotsThatCutEachOctaveEquallyNeedNoIndex() {
    for (int perOctave : new int[] {1, 2, 64}) {
      Table table =
          assertInterpolates(Octaves.knots(0x1p-40, 8, perOctave), new SplittableRandom(1));
      assertThat(Table.fromBytes(table.toBytes())).isInstanceOf(Octaves.Holder.class);
      assertThat(
              DoubleStream.of(0, -1, Math.nextDown(0x1p-40), Math.nextUp(8.0), Double.NaN)
                  .map(table::lookup))
          .containsOnly(Double.NaN);
    }
  }

  /** Against the plain formula, bit for bit. */
  private static Table assertInterpolates(double[] knots, SplittableRandom random) {
    double[] values = random.doubles(knots.length, -1, 1).toArray();
    Table table = Table.of(knots, values);
    assertThat(Arrays.stream(knots).map(table::lookup).toArray()).isEqualTo(values);
    for (int k = 0; k + 1 < knots.length; k++) {
      double slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k]);
      for (double x :
          new double[] {random.nextDouble(knots[k], knots[k + 1]), Math.nextDown(knots[k + 1])}) {
        assertThat(table.lookup(x)).isEqualTo(values[k] + (x - knots[k]) * slope);
      }
    }
    return table;
  }

  @Test
  void aGapCountsAsOutside() {
    double nan = Double.NaN;
    Table table =
        Table.piecewise(
            new double[] {0, 1, 2, 3, 4, 5, 6}, new double[] {nan, 1, 1, nan, 7, 7, nan});
    assertThat(table.gaps())
        .containsExactly(
            new Gap(0, Math.nextDown(1.0)), new Gap(2, Math.nextDown(4.0)), new Gap(5, 6));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> table.applyAsDouble(3))
        .withMessageContaining("3.0 is in the table's gap [2.0, ");
    assertThat(table.withOutside(Outside.NULL).applyAsDouble(3)).isNaN();
    assertThat(DoubleStream.of(-9, -0.0, 2.9, 3.1, 5.5, 9).map(table.withOutside(Outside.CLAMP)))
        .containsExactly(1.0, 1.0, 1.0, 7.0, 7.0, 7.0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Table.piecewise(new double[] {0, 1}, new double[] {nan, nan}));
  }

  @Test
  void aKnotIsExactBesideAHugeValue() {
    assertThat(Table.of(new double[] {1, 2, 3}, new double[] {1e16, 1, 1}).lookup(2)).isEqualTo(1);
    assertThat(Table.uniform(1, 3, new double[] {1e16, 1, 1}).lookup(2)).isEqualTo(1);
  }

  @Test
  void negativeZeroIsZero() {
    assertThat(Table.of(new double[] {-1, 0, 3}, new double[] {1e16, 1, 1}).lookup(-0.0))
        .isEqualTo(1);
    assertThat(Table.uniform(0, 1, new double[] {5, 6}).lookup(-0.0)).isEqualTo(5);
  }

  @Test
  void outsideIsAnErrorNullOrClamped() {
    Table table = Table.uniform(1, 3, new double[] {10, 20, 40});
    assertThat(table.applyAsDouble(2.5)).isEqualTo(30);
    assertThat(table.applyAsDouble(Double.NaN)).isNaN();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> table.applyAsDouble(3.5))
        .withMessageContaining("3.5 is outside the table's interval [1.0, 3.0]");
    assertThat(table.withOutside(Outside.NULL).applyAsDouble(0)).isNaN();
    assertThat(DoubleStream.of(0, 1e300).map(table.withOutside(Outside.CLAMP)))
        .containsExactly(10.0, 40.0);
  }

  @Test
  void isImmutableAndEqualByContent() {
    double[] values = {1, 2};
    Table table = Table.uniform(0, 1, values);
    values[0] = 7;
    table.values()[1] = 7;
    assertThat(table)
        .isEqualTo(Table.uniform(0, 1, new double[] {1, 2}))
        .isNotEqualTo(table.withOutside(Outside.NULL));
  }

  @Test
  void refusesKnotsAndValuesThatAreNoTable() {
    double nan = Double.NaN;
    double[][][] cases = {
      {{}, {}},
      {{1}, {1}},
      {{1, 2}, {1}},
      {{2, 1}, {1, 2}},
      {{1, 1, 2}, {1, 2, 3}},
      {{1, nan, 2}, {1, 2, 3}},
      {{1, 2}, {1, nan}},
      {{1, Double.POSITIVE_INFINITY}, {1, 2}}
    };
    for (double[][] c : cases) {
      assertThatIllegalArgumentException().isThrownBy(() -> Table.of(c[0], c[1]));
    }
  }
}
