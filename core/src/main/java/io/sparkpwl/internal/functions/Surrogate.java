package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.table.Chebyshev;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * A costly smooth function of a positive number, as Chebyshev series on pieces of its octaves. It
 * takes a few thousand calls of the function, where a table's knots would take a few hundred
 * thousand.
 */
final class Surrogate {
  private static final int NODES = 14;
  private static final double[][] BASES = Chebyshev.basesAtNodes(NODES);

  /** Of the promise, for the last two terms of a series. */
  private static final double ERROR_SHARE = 0.002;

  private static final int MOST_PIECES = 600;

  private record Piece(double lo, double hi, DoubleUnaryOperator series) {}

  private final DoubleUnaryOperator function;
  private final Promise promise;
  private final List<Piece> pieces = new ArrayList<>();
  private int tried;
  private int current;

  private Surrogate(DoubleUnaryOperator function, Promise promise) {
    this.function = function;
    this.promise = promise;
  }

  /**
   * Empty if the function is not finite there, or too rough. The result is quick for arguments in
   * order.
   */
  static Optional<DoubleUnaryOperator> of(
      DoubleUnaryOperator function, double lo, double hi, Promise promise) {
    Surrogate surrogate = new Surrogate(function, promise);
    for (double from = lo, to; from < hi; from = to) {
      to = Math.min(hi, Math.scalb(1.0, Math.getExponent(from) + 1));
      if (!surrogate.cover(from, to)) {
        return Optional.empty();
      }
    }
    return Optional.of(surrogate::at);
  }

  private boolean cover(double lo, double hi) {
    double[] values = new double[NODES];
    Arrays.setAll(values, i -> function.applyAsDouble(lo + (hi - lo) * (BASES[i][1] + 1) / 2));
    if (++tried > MOST_PIECES
        || !Arrays.stream(values).allMatch(value -> Math.abs(value) < 1e290)) {
      return false;
    }
    double allowed = ERROR_SHARE * Arrays.stream(values).map(promise::at).min().orElseThrow();
    double[] whole = Chebyshev.fit(values, BASES);
    if (Math.abs(whole[NODES - 1]) + Math.abs(whole[NODES - 2]) > allowed) {
      return cover(lo, lo / 2 + hi / 2) && cover(lo / 2 + hi / 2, hi);
    }
    double[] series = Chebyshev.shorten(whole, allowed);
    double perUnit = 2 / (hi - lo);
    pieces.add(new Piece(lo, hi, x -> Chebyshev.value(series, (x - lo) * perUnit - 1)));
    return true;
  }

  private double at(double x) {
    while (x < pieces.get(current).lo && current > 0) {
      current--;
    }
    while (x > pieces.get(current).hi && current + 1 < pieces.size()) {
      current++;
    }
    return pieces.get(current).series.applyAsDouble(x);
  }
}
