package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.OctaveDesign;
import io.sparkpwl.internal.functions.Promise;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.table.Table;
import java.util.List;
import java.util.Optional;

/** Designs the table of one statistic of one law, with equal parts in each octave of its index. */
record DistributionTable(DistributionFunction function, Law law, double tolerance) {
  /** A table reaches to where a tail is this small, but no further than its octaves. */
  private static final double LEAST_TAIL = 1e-30;

  /**
   * Ordinary rows come very near a beta's ends, and a loop that ever calls the formula compiles to
   * slower code.
   */
  private static final double LEAST_TAIL_AT_AN_END = 1e-100;

  /** On each side of 1. A table that would be too large is tried with fewer. */
  private static final List<Integer> OCTAVES = List.of(40, 20, 10, 5, 3);

  /** A larger table takes too long to design. */
  private static final int MOST_SEGMENTS = 1 << 18;

  private static final int MOST_SEGMENTS_IF_TIGHT = Table.MAX_SEGMENTS;
  private static final double TIGHT = 1e-7;

  Optional<Lookup> design() {
    Support index = function.indexedBy();
    boolean quantile = function.scaling() == Scaling.QUANTILE;
    double tail = index == Support.UNIT ? LEAST_TAIL_AT_AN_END : LEAST_TAIL;
    double lo = quantile ? 0 : index.toIndex(QuantileSearch.find(law, tail, false));
    double hi =
        quantile ? Double.POSITIVE_INFINITY : index.toIndex(QuantileSearch.find(law, tail, true));
    double centre =
        quantile
            ? 1
            : Math.max(
                0x1p-20, Math.min(0x1p30, index.toIndex(QuantileSearch.find(law, 0.5, false))));
    // An infinite quantile may have NaN for its index, which fails these tests too.
    return OCTAVES.stream()
        .map(
            octaves ->
                design(
                    lo > Math.scalb(centre, -octaves) ? lo : Math.scalb(centre, -octaves),
                    hi < Math.scalb(centre, octaves) ? hi : Math.scalb(centre, octaves)))
        .flatMap(Optional::stream)
        .findFirst();
  }

  private Optional<Lookup> design(double lo, double wanted) {
    // Nearer to 1, the rounding of x by its scale could take it off the end of the support.
    double hi = function.indexedBy() == Support.UNIT ? Math.min(wanted, 0x1p40) : wanted;
    if (!(lo < hi)) {
      return Optional.empty();
    }
    Statistic statistic = function.statistic();
    boolean relative =
        statistic == Statistic.PDF
            || statistic == Statistic.CDF
            || statistic == Statistic.SF
            || (function.scaling() == Scaling.QUANTILE && law.support() != Support.LINE);
    Promise promise =
        new Promise(
            Math.min(tolerance, 0.01),
            Math.min(tolerance, 0.01),
            relative ? Promise.relativeCapAt(tolerance) : Double.POSITIVE_INFINITY);
    return new OctaveDesign(this::exact, statistic.direction(), promise)
        .design(lo, hi, tolerance < TIGHT ? MOST_SEGMENTS_IF_TIGHT : MOST_SEGMENTS);
  }

  private double exact(double index) {
    Support support = function.indexedBy();
    return support == Support.UNIT && index > 1
        ? function.statistic().ofComplement(law, 1 / (1 + index))
        : function.statistic().of(law, support.fromIndex(index));
  }
}
