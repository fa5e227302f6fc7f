package io.sparkpwl.internal.score;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;

/** A partition's rows with their scores from a broadcast model, worked out a batch at a time. */
final class ScoredRows implements Iterator<InternalRow> {
  /** Batches start small, so that {@code show} is quick. */
  private static final int FIRST_ROWS = 1 << 10;

  /** The more queries a batch has, the closer together they lie, and the fewer tiles they meet. */
  private static final int MOST_ROWS = 1 << 20;

  /** On one line that gains nothing, and a batch is best kept in the cache. */
  private static final int MOST_ROWS_ON_A_LINE = 1 << 12;

  private final RowSplitter.Cursor cursor;
  private final RowBatch batch;
  private final RowSplitter.Sink toBatch;
  private final Block model;
  private final Backend backend;
  private final int mostRows;
  private int wanted = FIRST_ROWS;
  private int next;
  private long position;

  ScoredRows(RowSplitter splitter, Block model, Iterator<InternalRow> rows) {
    this.model = model;
    Scoring scoring = splitter.scoring();
    cursor = splitter.open(rows);
    batch = new RowBatch(scoring, splitter.output().size());
    toBatch = (place, query, output) -> batch.add(query, output);
    backend = new TaskBackend(scoring.backend());
    boolean oneLine = scoring.layout().dimensions() == 1 && model.groups() == 1;
    mostRows = oneLine ? MOST_ROWS_ON_A_LINE : MOST_ROWS;
  }

  @Override
  public boolean hasNext() {
    if (next == batch.size()) {
      readBatch();
    }
    return next < batch.size();
  }

  @Override
  public InternalRow next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    cursor.files.show(position++);
    return batch.scored(next++);
  }

  private void readBatch() {
    cursor.files.resume();
    batch.clear();
    next = 0;
    boolean more = true;
    while (more && batch.size() < wanted && !batch.isFull()) {
      more = cursor.next(toBatch);
    }
    wanted = (int) Math.min(mostRows, 1024L * wanted);
    batch.queries.score(model::find, backend);
  }
}
