package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.KernelSum;
import io.sparkpwl.internal.density.Sums;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Scores one row at a time on the CPU, for a function inside Spark's generated code. */
record PointScorer(Shipped<LocalSamples> model) implements Serializable {
  /** Null for a point with a NaN, and for a group that the model does not have. */
  @Nullable Double logDensity(@Nullable Object groupValue, double[] point) {
    LocalSamples samples = model.get();
    int group = samples.fit.numberOf(GroupKeys.of(groupValue));
    KernelSum kernelSum = samples.kernelSum(group);
    int kind = QueryReader.kindOf(point);
    if (kernelSum == null || kind == QueryReader.NO_SCORE) {
      return null;
    }
    Sums sums = Sums.empty(1);
    if (kind == 0) {
      kernelSum.sumOne(point, 0, false, sums, 0);
    }
    return samples.fit.groups.get(group).logDensity(sums, 0);
  }
}
