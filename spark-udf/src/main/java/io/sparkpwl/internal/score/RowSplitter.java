package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.RowLayout;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/**
 * Splits each row of the operator's child into a query, and the row that is to come out.
 *
 * @param inputs the scoring's input columns, bound to the child
 * @param output the columns that pass through, and then a placeholder for each score
 */
record RowSplitter(Scoring scoring, List<Expression> inputs, List<Expression> output)
    implements Serializable {

  /** Steps through a partition. */
  final class Cursor {
    final InputFiles files = new InputFiles();
    private final Iterator<InternalRow> rows;
    private final UnsafeProjection toInputs = UnsafeProjection.create(Seqs.of(inputs));
    private final UnsafeProjection toOutput = UnsafeProjection.create(Seqs.of(output));
    private final RowLayout.Reader reader = scoring.layout().reader();
    private long position;

    Cursor(Iterator<InternalRow> rows) {
      this.rows = rows;
    }

    /** Gives the next row to the sink, or returns false if there is none. */
    boolean next(Sink sink) {
      if (!rows.hasNext()) {
        return false;
      }
      InternalRow row = rows.next();
      files.note(position);
      sink.accept(position++, scoring.readQuery(reader, toInputs.apply(row)), toOutput.apply(row));
      return true;
    }
  }

  /** Takes a row's place in its partition, its query and its output. Both are reused. */
  interface Sink {
    void accept(long position, KeyedPoint query, UnsafeRow output);
  }

  Cursor open(Iterator<InternalRow> rows) {
    return new Cursor(rows);
  }
}
