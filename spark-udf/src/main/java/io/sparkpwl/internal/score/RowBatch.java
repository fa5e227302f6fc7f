package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.KeyedPoint;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/** Copies of rows, each with its query, that wait to be scored together. It is reused. */
final class RowBatch {
  private static final long MOST_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 64);

  /** About what a query takes beside its point, while it is scored. */
  private static final int BYTES_PER_QUERY = 48;

  final QueryBatch queries;
  private final UnsafeRow view;
  private byte[] bytes = new byte[1024];
  private int[] starts = new int[16];
  private long held;

  /** The rows have {@code fields}, the last of which are for the scores. */
  RowBatch(Scoring scoring, int fields) {
    queries = new QueryBatch(scoring);
    view = new UnsafeRow(fields);
  }

  int size() {
    return queries.size();
  }

  boolean isFull() {
    return held >= MOST_BYTES;
  }

  void clear() {
    queries.clear();
    held = 0;
  }

  void add(KeyedPoint query, UnsafeRow row) {
    int start = starts[size()];
    int end = Math.addExact(start, row.getSizeInBytes());
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    if (size() + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    row.writeToMemory(bytes, (long) Platform.BYTE_ARRAY_OFFSET + start);
    starts[size() + 1] = end;
    queries.add(query);
    held += row.getSizeInBytes() + query.byteSize() + BYTES_PER_QUERY;
  }

  /** A row with its scores set, which is good until the next call. */
  UnsafeRow scored(int row) {
    view.pointTo(
        bytes, (long) Platform.BYTE_ARRAY_OFFSET + starts[row], starts[row + 1] - starts[row]);
    queries.write(row, view);
    return view;
  }
}
