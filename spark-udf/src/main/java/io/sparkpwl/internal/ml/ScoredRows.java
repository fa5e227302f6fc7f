package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.Sums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.util.SizeEstimator;

/** A partition's rows with their scores, in order, worked out a batch at a time. */
final class ScoredRows implements Iterator<Row> {
  /** The more queries a batch has, the closer are those of a block, and the fewer its tiles. */
  private static final int BATCH_ROWS = 1 << 16;

  private static final long BATCH_BYTES = 32 << 20;
  private static final int ROWS_PER_SIZE_ESTIMATE = 256;

  private final Iterator<Row> rows;
  private final FittedGroups fit;
  private final Scoring scoring;
  private final Function<Queries, Sums> summer;
  private final QueryReader reader;
  private final int userColumns;
  private final int width;

  private final List<Object[]> batch = new ArrayList<>();
  private int[] queryOfRow = new int[ROWS_PER_SIZE_ESTIMATE];
  private Queries queries;
  private Sums sums = Sums.empty(0);
  private int position;

  ScoredRows(
      Iterator<Row> rows, FittedGroups fit, Scoring scoring, Function<Queries, Sums> summer) {
    this.rows = rows;
    this.fit = fit;
    this.scoring = scoring;
    this.summer = summer;
    reader = new QueryReader(fit, scoring);
    userColumns = scoring.userColumns();
    width = scoring.result().length();
    queries = new Queries(fit.dimensions());
  }

  @Override
  public boolean hasNext() {
    return position < batch.size() || rows.hasNext();
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    if (position == batch.size()) {
      readBatch();
      sums = summer.apply(queries);
    }
    Object[] values = batch.get(position);
    int query = queryOfRow[position++];
    if (query >= 0) {
      Group group = fit.groups.get(queries.group(query));
      requireLeftOut(group, query);
      scoring
          .outputs()
          .write(group.logDensity(sums, query), group.cdf(sums, query), values, userColumns);
    } else if (query != QueryReader.NO_SCORE) {
      double cdf = query == QueryReader.PLUS_INFINITY ? 1 : 0;
      scoring.outputs().write(Double.NEGATIVE_INFINITY, cdf, values, userColumns);
    }
    return RowFactory.create(values);
  }

  private void readBatch() {
    batch.clear();
    position = 0;
    queries = new Queries(fit.dimensions());
    long bytes = 0;
    while (batch.size() < BATCH_ROWS && bytes < BATCH_BYTES && rows.hasNext()) {
      Row row = rows.next();
      Object[] values = new Object[width];
      for (int column = 0; column < userColumns; column++) {
        values[column] = row.get(column);
      }
      if (batch.size() == queryOfRow.length) {
        queryOfRow = Arrays.copyOf(queryOfRow, 2 * queryOfRow.length);
      }
      queryOfRow[batch.size()] = reader.read(row, queries);
      batch.add(values);
      // The first rows are measured more often, in case they are huge.
      int rowsPerEstimate = Math.min(Integer.highestOneBit(batch.size()), ROWS_PER_SIZE_ESTIMATE);
      if (batch.size() % rowsPerEstimate == 0) {
        bytes += SizeEstimator.estimate(values) * rowsPerEstimate;
      }
    }
  }

  private void requireLeftOut(Group group, int query) {
    double own = queries.ownWeight(query);
    if (sums.leftOut(query) == own && group.weightWithout(own) > 0) {
      return;
    }
    int at = queries.point(query);
    String row =
        Arrays.toString(Arrays.copyOfRange(queries.values(), at, at + fit.dimensions()))
            + " in "
            + scoring.inputs().describeAll()
            + (fit.facts.grouped() ? " of group " + GroupKeys.show(group.key) : "");
    throw new IllegalArgumentException(
        sums.leftOut(query) == own
            ? "leaveOneOut leaves no rows for %s, the only training row. Add rows, or unset it."
                .formatted(row)
            : "leaveOneOut scores training rows, but %s is not one. Unset it to score new rows."
                .formatted(row));
  }
}
