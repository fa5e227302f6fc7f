package io.sparkpwl.internal.score;

import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.shim.Seqs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.execution.UnsafeExternalRowSorter;
import org.apache.spark.sql.execution.UnsafeExternalRowSorter.PrefixComputer.Prefix;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.collection.unsafe.sort.PrefixComparators;

/** A partition's scored rows, sorted back into their places by Spark's sorter, which spills. */
final class RestoredRows implements Iterator<InternalRow> {
  private final scala.collection.Iterator<InternalRow> sorted;
  private InputFiles files = new InputFiles();
  private long position;

  RestoredRows(StructType schema, Iterator<byte[]> chunks) throws IOException {
    RowRecord record = new RowRecord(schema.length());
    UnsafeExternalRowSorter sorter = byPosition(schema, record);
    while (chunks.hasNext()) {
      for (ByteBuffer in = Chunks.reader(chunks.next()); in.hasRemaining(); ) {
        if (record.readFrom(in)) {
          sorter.insertRow(record.row);
        } else {
          files = JavaBytes.read(record.files(), InputFiles.class);
        }
      }
    }
    sorted = sorter.sort();
  }

  /** Rows from two runs of one task can share a position, and then either may come first. */
  private static UnsafeExternalRowSorter byPosition(StructType schema, RowRecord inserted)
      throws IOException {
    Prefix prefix = new Prefix();
    return UnsafeExternalRowSorter.create(
        schema,
        RowOrdering.createNaturalAscendingOrdering(Seqs.of(List.of())),
        PrefixComparators.LONG,
        new UnsafeExternalRowSorter.PrefixComputer() {
          @Override
          public Prefix computePrefix(InternalRow row) {
            prefix.value = inserted.position;
            return prefix;
          }
        },
        TaskContext.get().taskMemoryManager().pageSizeBytes(),
        true);
  }

  @Override
  public boolean hasNext() {
    return sorted.hasNext();
  }

  @Override
  public InternalRow next() {
    files.show(position++);
    return sorted.next();
  }
}
