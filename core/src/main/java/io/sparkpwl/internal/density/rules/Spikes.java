package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.samples.Samples;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The tied values that stand alone under a Gaussian of some width, as rounded values or a stack of
 * zeros do under a narrow one. A rule that takes them for detail shrinks to nothing.
 */
final class Spikes {
  /**
   * A spike has this many times the weight that reaches it. Rounded values do under 0.6 of a step.
   */
  private static final double LEAST_RATIO = 2;

  private static final double REACH = 5;

  private final Samples sorted;
  private final BitSet found = new BitSet();
  private double share;
  private double tiedPairs;

  /** The samples are in order, and stand for {@code n} rows. */
  Spikes(Samples sorted, double n, double width) {
    this.sorted = sorted;
    double total = Arrays.stream(sorted.weights()).sum();
    for (int i = 0; i < sorted.size(); i++) {
      double own = sorted.weights()[i] / total;
      if (own * n > 1.5 && standsAlone(i, width)) {
        found.set(i);
        share += own;
        tiedPairs += own * (own * n - 1);
      }
    }
  }

  private boolean standsAlone(int point, double width) {
    double room = sorted.weights()[point] / LEAST_RATIO;
    for (int direction = -1; direction <= 1; direction += 2) {
      for (int i = point + direction; i >= 0 && i < sorted.size() && room > 0; i += direction) {
        double offset = (sorted.coordinates()[i] - sorted.coordinates()[point]) / width;
        if (Math.abs(offset) > REACH) {
          break;
        }
        room -= sorted.weights()[i] * Math.exp(-offset * offset / 2);
      }
    }
    return room > 0;
  }

  /**
   * Whether their pairs of rows outnumber the rows, and so outweigh the noise that a rule expects.
   */
  boolean matter() {
    return tiedPairs > 1;
  }

  /** Of the weight. */
  double share() {
    return share;
  }

  Samples others() {
    int[] kept = IntStream.range(0, sorted.size()).filter(i -> !found.get(i)).toArray();
    return new Samples(
        Arrays.stream(kept).mapToDouble(i -> sorted.coordinates()[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> sorted.weights()[i]).toArray());
  }
}
