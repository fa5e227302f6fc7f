package io.sparkpwl.internal.density.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityBytes;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.testing.DirectDensity;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** A density from rows to scores with no Spark: added, merged, fitted, as bytes and back. */
class SummaryTest {
  private static DensityOptions scott(DensityKernel kernel) {
    return new DensityOptions(kernel, List.of(), BandwidthRule.SCOTT, false, 1e-4, false);
  }

  @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
  void scoresAsTheDirectSumDoes(@ForAll long seed, @ForAll DensityKernel kernel) throws Unfittable {
    SplittableRandom random = new SplittableRandom(seed);
    int d = random.nextInt(1, 4);
    int count = new int[] {3, 20, 128, 400}[random.nextInt(4)];
    double[] rows = new double[count * d];
    Arrays.setAll(rows, i -> 4e6 + (i / d) % 3 + Math.rint(8 * random.nextGaussian()) * 3);
    double[] weights = random.doubles(count, -9, 9).map(Math::exp).toArray();
    Summary[] halves = {new Summary(new RowTally(d)), new Summary(new RowTally(d))};
    for (int row = 0; row < count; row++) {
      halves[random.nextInt(2)].add(Arrays.copyOfRange(rows, row * d, row * d + d), weights[row]);
    }
    Density fitted = halves[0].merge(halves[1]).fit(scott(kernel), CpuBackends.best());
    Density density = DensityBytes.read(DensityBytes.of(fitted), 0);

    DirectDensity exact =
        new DirectDensity(kernel, fitted.fit().geometry().bandwidths(), rows, weights);
    for (int row = 0; row < 3; row++) {
      double[] point = Arrays.copyOfRange(rows, row * d, row * d + d);
      check(density, new Queries(d, point, new double[] {weights[row]}), exact.without(row));
      point[0] += Math.pow(10, random.nextDouble(-1, 4));
      check(density, Queries.of(d, point), exact);
    }
  }

  private static void check(Density density, Queries query, DirectDensity exact) {
    Sums sums = density.sum(query, query.dimensions() == 1, CpuBackends.best());
    exact.check(query.points(), 0, density.fit().logDensity(sums, 0), 1e-4);
    if (query.dimensions() == 1) {
      assertThat(density.fit().cdf(sums, 0)).isCloseTo(exact.cdf(query.points()[0]), within(1e-4));
    }
  }

  @Test
  void aFaultSurvivesAMergeAndNamesItsColumn() {
    Summary good = new Summary(new RowTally(2));
    good.add(new double[] {1, 2}, 1);
    good.add(new double[] {Double.NaN, 2}, 1);
    Summary bad = new Summary(new RowTally(2));
    bad.add(new double[] {1, Double.NEGATIVE_INFINITY}, 1);
    good.merge(bad);
    assertThat(good.tally().leftOut()).isEqualTo(1);
    assertThat(
            catchThrowableOfType(
                    Unfittable.class,
                    () -> good.fit(scott(DensityKernel.GAUSSIAN), CpuBackends.best()))
                .fault())
        .isEqualTo(new Fault(Kind.INFINITE_VALUE, 1));
  }
}
