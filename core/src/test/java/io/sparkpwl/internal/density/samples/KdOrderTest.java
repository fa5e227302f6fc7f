package io.sparkpwl.internal.density.samples;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class KdOrderTest {
  /** With leaves of one point, the order on a line is the sorted one. */
  @Property(tries = 200, seed = "1", shrinking = ShrinkingMode.OFF)
  void sortsALineWhateverItsTiesAndCarriesThePayload(@ForAll long seed, @ForAll boolean sorted) {
    SplittableRandom random = new SplittableRandom(seed);
    double distinct = new double[] {0.1, 1, 20, 1e9, 1.7e308}[random.nextInt(5)];
    double[] before =
        random.doubles(random.nextInt(1, 3000), -1, 1).map(u -> Math.rint(u * distinct)).toArray();
    if (sorted) {
      Arrays.sort(before);
    }
    double[] line = before.clone();
    double[] numbers = IntStream.range(0, line.length).asDoubleStream().toArray();
    KdOrder.sort(line, numbers, new double[] {1}, 1);
    assertThat(Arrays.stream(line).map(x -> x + 0.0).toArray()).isSorted();
    assertThat(Arrays.stream(numbers).distinct().map(i -> before[(int) i]).toArray())
        .isEqualTo(line);
  }
}
