package io.sparkpwl.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** The times of contestants that take turns, so that a machine's drift favours none. */
final class Race {
  private static final int WARM_UP_ROUNDS = 4;
  private static final int ROUNDS = 21;

  /** A contestant sits out the rest of a phase once it has run this long in it. */
  private static final long WARM_NANOS = 3_000_000_000L;

  private static final long ENOUGH_NANOS = 20_000_000_000L;

  private final List<List<Double>> times;

  private Race(List<List<Double>> times) {
    this.times = times;
  }

  /** {@code work} runs a contestant, and returns the number of rows that it took on. */
  static <T> Race of(List<T> contestants, ToDoubleFunction<T> work) {
    rounds(contestants, work, WARM_UP_ROUNDS, WARM_NANOS);
    return new Race(rounds(contestants, work, ROUNDS, ENOUGH_NANOS));
  }

  private static <T> List<List<Double>> rounds(
      List<T> contestants, ToDoubleFunction<T> work, int rounds, long enoughNanos) {
    List<List<Double>> times = new ArrayList<>();
    contestants.forEach(contestant -> times.add(new ArrayList<>()));
    long[] spent = new long[contestants.size()];
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < spent.length; i++) {
        if (spent[i] < enoughNanos) {
          long start = System.nanoTime();
          double rows = work.applyAsDouble(contestants.get(i));
          long nanos = System.nanoTime() - start;
          spent[i] += nanos;
          times.get(i).add(nanos / rows);
        }
      }
    }
    return times;
  }

  /** The median time for a row. */
  double nanos(int contestant) {
    return median(times.get(contestant).stream().mapToDouble(time -> time).toArray());
  }

  /** The median of the ratios within each round, which is steadier than the ratio of medians. */
  double ratio(int over, int under) {
    List<Double> top = times.get(over);
    List<Double> bottom = times.get(under);
    return median(
        IntStream.range(0, Math.min(top.size(), bottom.size()))
            .mapToDouble(round -> top.get(round) / bottom.get(round))
            .toArray());
  }

  static double median(double[] values) {
    return new Median().evaluate(values);
  }
}
