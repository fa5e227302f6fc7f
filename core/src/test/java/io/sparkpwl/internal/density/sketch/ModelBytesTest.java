package io.sparkpwl.internal.density.sketch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.density.rules.BandwidthRule;
import io.sparkpwl.testing.Mutations;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ModelBytesTest {
  private static final Backend CPU = CpuBackends.best();
  private static final long NO_LIMIT = Long.MAX_VALUE;

  private static byte[] fixture() throws IOException {
    try (InputStream in = ModelBytesTest.class.getResourceAsStream("/kde-bytes-v1.pwlk")) {
      return in.readAllBytes();
    }
  }

  /**
   * The fixture was written from the documented layout: 1 and 3 with weights 1 and 3, h = 2, a
   * lower bound of 0.
   */
  @Test
  void readsAndWritesFormatVersion1() throws IOException {
    Model model = ModelBytes.read(fixture(), NO_LIMIT);
    Sums sums = model.density().score(Queries.of(1, 0), false, CPU);
    double expected =
        2 * (Math.exp(-1 / 8.0) + 3 * Math.exp(-9 / 8.0)) / 4 / (2 * Math.sqrt(2 * Math.PI));
    assertThat(model.density().fit().logDensity(sums, 0))
        .isCloseTo(Math.log(expected), within(1e-4));
    assertThat(model.columnKinds()).containsExactly(1);
    assertThat(ModelBytes.of(model)).isEqualTo(fixture());
  }

  @Test
  void anyCutOrFlippedByteIsAClearError() throws IOException {
    for (int at = 0; at < fixture().length; at++) {
      byte[] flipped = fixture();
      flipped[at] ^= 2;
      for (byte[] bytes : List.of(flipped, Arrays.copyOf(fixture(), at))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> ModelBytes.read(bytes, NO_LIMIT))
            .withMessageContaining("damaged");
      }
    }
    byte[] newer = fixture();
    newer[4] = 2;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ModelBytes.read(newer, NO_LIMIT))
        .withMessageContainingAll("version 2", "Upgrade");
    assertThatThrownBy(() -> ModelBytes.read(fixture(), 31)).isInstanceOf(TooLarge.class);
  }

  private static byte[] model(DensityKernel kernel, int d, Space space, boolean full)
      throws Unfittable {
    DensitySketch sketch =
        new DensitySketch(
            new DensityOptions(
                kernel, List.of(), BandwidthRule.SCOTT, false, 1e-3, false, space, full),
            d,
            100);
    SplittableRandom random = new SplittableRandom(d);
    for (int row = 0; row < 4; row++) {
      sketch.add(random.doubles(d, 0, 3).toArray(), full ? 1 + row : 1);
    }
    return ModelBytes.of(new Model(sketch.fit(CPU), Collections.nCopies(d, 0)));
  }

  @Test
  void aMutantIsRefusedOrIsAModel() throws Exception {
    List<byte[]> originals = new ArrayList<>(List.of(fixture()));
    for (DensityKernel kernel : DensityKernel.values()) {
      originals.add(model(kernel, 1 + originals.size() % 2, Space.PLAIN, false));
      assertThat(
              ModelBytes.read(originals.get(originals.size() - 1), NO_LIMIT)
                  .density()
                  .fit()
                  .spec()
                  .kernel())
          .isEqualTo(kernel);
    }
    originals.add(model(DensityKernel.GAUSSIAN, 2, Space.PLAIN, true));
    originals.add(model(DensityKernel.QUARTIC, 2, new Space(List.of(), true), false));
    originals.add(
        model(
            DensityKernel.EXPONENTIAL,
            2,
            new Space(List.of(new Axis(0, 3, true), new Axis(0, 4, false)), false),
            false));
    Mutations.fuzz(
        originals,
        bytes -> ModelBytes.read(bytes, NO_LIMIT).density(),
        density -> {
          int d = density.fit().geometry().dimensions();
          Sums sums =
              density.score(
                  Queries.of(d, DoubleStream.generate(() -> 1).limit(d).toArray()), d == 1, CPU);
          assertThat(density.fit().logDensity(sums, 0)).isNotNaN();
          assertThat(density.fit().cdf(sums, 0)).isBetween(0.0, 1.0);
        });
  }
}
