package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One fitted density but for its samples. A model without groups has one, whose key is null. */
final class Group implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final @Nullable String key;
  final long rows;
  final SumSpec spec;

  /** The weight in two parts, so that taking the heaviest row from it loses nothing. */
  final double heaviest;

  final double others;

  private final double logPeak;
  private final double logWeight;

  Group(@Nullable String key, long rows, double heaviest, double others, SumSpec spec) {
    this.key = key;
    this.rows = rows;
    this.heaviest = heaviest;
    this.others = others;
    this.spec = spec;
    logPeak = spec.logPeak();
    logWeight = Math.log(weight());
  }

  double weight() {
    return weightWithout(0);
  }

  double weightWithout(double own) {
    return heaviest - own + others;
  }

  double logDensity(Sums sums, int query) {
    double own = sums.leftOut(query);
    return sums.logSum(query) - (own == 0 ? logWeight : Math.log(weightWithout(own))) + logPeak;
  }

  double cdf(Sums sums, int query) {
    return Math.min(1, Math.max(0, sums.below(query) / weightWithout(sums.leftOut(query))));
  }
}
