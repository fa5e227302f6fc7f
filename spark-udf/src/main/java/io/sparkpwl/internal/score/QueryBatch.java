package io.sparkpwl.internal.score;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Quantiles;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Scorer;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.GroupOrder;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.KeyIndex;
import io.sparkpwl.internal.model.KeyedPoint;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** Queries of any groups, and then their scores. All scoring goes through one. It is reused. */
final class QueryBatch {
  /** Finds a group's density; null if the group was unseen or skipped. */
  interface Densities {
    @Nullable Scorer find(GroupKey key);
  }

  private final Scoring scoring;
  private final int dimensions;
  private final boolean cdf;
  private final KeyIndex keys = new KeyIndex();
  private int size;

  /** -1 for a query with a NaN. */
  private int[] groups = new int[1];

  private double[] points;
  private double[] ownWeights = new double[1];

  // NaN where the score is NULL. A quantile stands in the place of the log density.
  private double[] logDensities = new double[1];
  private double[] cdfs = new double[1];

  QueryBatch(Scoring scoring) {
    this.scoring = scoring;
    dimensions = scoring.layout().dimensions();
    cdf = scoring.scores().contains(Score.CDF);
    points = new double[dimensions];
  }

  int size() {
    return size;
  }

  void clear() {
    size = 0;
    keys.clear();
  }

  void add(KeyedPoint query) {
    if (size == groups.length) {
      groups = Arrays.copyOf(groups, 2 * size);
      points = Arrays.copyOf(points, 2 * points.length);
      ownWeights = Arrays.copyOf(ownWeights, 2 * size);
      logDensities = new double[2 * size];
      cdfs = new double[2 * size];
    }
    boolean missing = false;
    for (int k = 0; k < dimensions; k++) {
      points[size * dimensions + k] = query.point[k];
      missing |= Double.isNaN(query.point[k]);
    }
    ownWeights[size] = query.weight;
    groups[size++] = missing ? -1 : keys.add(query);
  }

  void score(Densities densities, Backend backend) {
    Arrays.fill(logDensities, 0, size, Double.NaN);
    GroupOrder order = GroupOrder.of(groups, size, keys.size());
    Queries all = new Queries(dimensions, points, ownWeights);
    for (int group = 0; group < keys.size(); group++) {
      GroupKey key = keys.key(group);
      Scorer scorer = densities.find(key);
      if (scorer != null) {
        int from = order.starts()[group];
        int to = keepFinite(order.rows(), from, order.starts()[group + 1]);
        Queries some = all.select(order.rows(), from, to);
        if (scoring.scores().contains(Score.QUANTILE)) {
          for (int i = from; i < to; i++) {
            logDensities[order.rows()[i]] =
                Quantiles.find(scorer, some.points()[i - from], backend);
          }
        } else {
          Sums sums = sum(scorer, some, backend);
          for (int i = from; i < to; i++) {
            finish(order.rows()[i], key, scorer.fit(), sums, i - from);
          }
        }
      }
    }
  }

  private Sums sum(Scorer scorer, Queries queries, Backend backend) {
    if (scoring.layout().mapped()) {
      return scorer.sumWithImages(queries, cdf, backend);
    }
    Geometry geometry = scorer.fit().geometry();
    double[] point = new double[dimensions];
    for (int query = 0; !geometry.isPlain() && query < queries.size(); query++) {
      queries.copyPoint(query, point);
      scoring.layout().inputs().requireInSpace(point, geometry);
    }
    return scorer.score(queries, cdf, backend);
  }

  /** Scores the infinite queries, moves the others to the front, and returns where those end. */
  private int keepFinite(int[] numbers, int from, int to) {
    int kept = from;
    for (int i = from; i < to; i++) {
      int query = numbers[i];
      boolean finite = true;
      for (int k = 0; k < dimensions; k++) {
        finite &= Double.isFinite(points[query * dimensions + k]);
      }
      if (finite) {
        numbers[kept++] = query;
      } else {
        logDensities[query] = Double.NEGATIVE_INFINITY;
        cdfs[query] = points[query * dimensions] > 0 ? 1 : 0;
      }
    }
    return kept;
  }

  private void finish(int query, GroupKey key, DensityFit fit, Sums sums, int sum) {
    double own = ownWeights[query];
    if (sums.leftOut(sum) != own) {
      throw new IllegalArgumentException(
          "leaveOneOut scores training rows, but %s is not one. Unset it to score new rows."
              .formatted(describe(query, key)));
    }
    if (!(fit.weights().without(own) > 0)) {
      throw new IllegalArgumentException(
          "leaveOneOut leaves no rows for %s, the only training row. Add rows, or unset it."
              .formatted(describe(query, key)));
    }
    logDensities[query] = fit.logDensity(sums, sum);
    if (cdf) {
      cdfs[query] = fit.cdf(sums, sum);
    }
  }

  private String describe(int query, GroupKey key) {
    InputColumns inputs = scoring.layout().inputs();
    return Arrays.toString(Arrays.copyOfRange(points, query * dimensions, (query + 1) * dimensions))
        + " in "
        + inputs.describeAll()
        + (inputs.grouped() ? " of group " + key : "");
  }

  /** Sets a query's scores as the last fields of the row. */
  void write(int query, InternalRow row) {
    List<Score> scores = scoring.scores();
    double logDensity = logDensities[query];
    for (int i = 0, ordinal = row.numFields() - scores.size(); i < scores.size(); i++, ordinal++) {
      if (Double.isNaN(logDensity)) {
        row.setNullAt(ordinal);
      } else {
        row.setDouble(ordinal, scores.get(i).of(logDensity, cdfs[query]));
      }
    }
  }
}
