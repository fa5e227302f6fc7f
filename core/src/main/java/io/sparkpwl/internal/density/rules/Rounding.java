package io.sparkpwl.internal.density.rules;

import io.sparkpwl.internal.density.geometry.Axis;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What the values of one column show of how they were rounded. */
public final class Rounding {
  /** Values this close, for their size, differ only by the rounding of arithmetic. */
  private static final double NOISE = 0x1p-42;

  /** The same, in periods, since a value may have been many periods before it was wrapped. */
  private static final double NOISE_IN_A_PERIOD = 0x1p-30;

  private final double[] values;
  private final double[] meant;

  public Rounding(DoubleStream column, Axis axis) {
    values = column.map(x -> x + 0.0).sorted().distinct().toArray();
    double typical =
        Arrays.stream(values).map(Math::abs).sorted().skip(values.length / 2).findFirst().orElse(0);
    meant = values.clone();
    for (int i = 1; i < values.length; i++) {
      double noise =
          axis.periodic()
              ? NOISE_IN_A_PERIOD * axis.width()
              : NOISE * Math.max(typical, Math.abs(values[i]));
      if (values[i] - meant[i - 1] <= noise
          || isAsAFloat(values[i], values[i - 1])
          || isAsAFloat(values[i - 1], values[i])) {
        meant[i] = meant[i - 1];
      }
    }
  }

  private static boolean isAsAFloat(double coarse, double fine) {
    return coarse == (float) fine && coarse != Math.rint(coarse);
  }

  /** One value for all of the column's that differ only by noise. */
  public double meant(double value) {
    return meant[Arrays.binarySearch(values, value + 0.0)];
  }

  /** The gap that at least half of the neighbouring values have; 0 if there is none. */
  public double step() {
    double[] gaps =
        IntStream.range(1, meant.length)
            .mapToDouble(i -> meant[i] - meant[i - 1])
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    if (gaps.length == 0) {
      return 0;
    }
    double step = gaps[(gaps.length - 1) / 2];
    long equal = Arrays.stream(gaps).filter(gap -> Math.abs(gap / step - 1) < 0.01).count();
    return 2 * equal >= gaps.length ? step : 0;
  }
}
