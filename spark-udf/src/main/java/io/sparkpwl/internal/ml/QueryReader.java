package io.sparkpwl.internal.ml;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Reads the query in each row to be scored. */
final class QueryReader {
  // What read gives for a row that needs no sum.
  static final int NO_SCORE = -1;
  static final int PLUS_INFINITY = -2;
  static final int MINUS_INFINITY = -3;

  private final FittedGroups fit;
  private final Scoring scoring;
  private final Inputs inputs;
  private final int first;
  private final double[] point;

  QueryReader(FittedGroups fit, Scoring scoring) {
    this.fit = fit;
    this.scoring = scoring;
    inputs = scoring.inputs();
    first = scoring.userColumns();
    point = new double[fit.dimensions()];
  }

  /** Adds the row's query and returns its index, or returns one of the negative constants. */
  int read(Row row, Queries queries) {
    readPoint(row);
    int group =
        fit.numberOf(
            inputs.groupCol() == null
                ? null
                : GroupKeys.of(row.get(first + inputs.groupOrdinal())));
    int kind = group < 0 ? NO_SCORE : kindOf(point);
    return kind < 0 ? kind : queries.add(group, ownWeight(row), point, 0);
  }

  /** 0 for a finite point, or else one of the negative constants. */
  static int kindOf(double[] point) {
    int kind = 0;
    for (double coordinate : point) {
      if (Double.isNaN(coordinate)) {
        return NO_SCORE;
      }
      if (Double.isInfinite(coordinate)) {
        kind = coordinate > 0 ? PLUS_INFINITY : MINUS_INFINITY;
      }
    }
    return kind;
  }

  private void readPoint(Row row) {
    if (!inputs.vector()) {
      for (int k = 0; k < point.length; k++) {
        point[k] = number(row.get(first + k));
      }
    } else if (row.isNullAt(first)) {
      Arrays.fill(point, Double.NaN);
    } else {
      List<?> elements = row.getList(first);
      inputs.requireLength(elements.size(), point.length);
      Arrays.setAll(point, k -> number(elements.get(k)));
    }
  }

  private double ownWeight(Row row) {
    if (!scoring.leaveOneOut()) {
      return 0;
    }
    double weight =
        inputs.weightCol() == null ? 1 : number(row.get(first + inputs.weightOrdinal()));
    // A row without a weight was not fitted, and a count stands for rows that go one at a time.
    return Double.isNaN(weight) ? 0 : fit.facts.frequency() ? Math.min(weight, 1) : weight;
  }

  private static double number(@Nullable Object value) {
    return value == null ? Double.NaN : (Double) value;
  }
}
