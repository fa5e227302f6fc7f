package io.sparkpwl.internal.columnar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.shim.Seqs;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.junit.jupiter.api.Test;

class GatheredBatchesTest {
  private static final StructType SCHEMA = StructType.fromDDL("x DOUBLE, text STRING");
  private static final List<Attribute> COLUMNS =
      List.copyOf(Seqs.toList(DataTypeUtils.toAttributes(SCHEMA)));

  /** Batches of ten rows that reuse their vectors, as a scan's do. Row 13 has no x. */
  private static Iterator<ColumnarBatch> source(int batches, String padding) {
    OnHeapColumnVector[] vectors = OnHeapColumnVector.allocateColumns(10, SCHEMA);
    return IntStream.range(0, batches)
        .mapToObj(
            batch -> {
              vectors[0].reset();
              vectors[1].reset();
              for (int i = 0; i < 10; i++) {
                int row = 10 * batch + i;
                if (row == 13) {
                  vectors[0].putNull(i);
                } else {
                  vectors[0].putDouble(i, row);
                }
                vectors[1].putByteArray(i, (row + padding).getBytes(UTF_8));
              }
              return new ColumnarBatch(vectors, 10);
            })
        .iterator();
  }

  @Test
  void keepsEveryRowInOrder() {
    List<Integer> sizes = new ArrayList<>();
    int row = 0;
    for (Iterator<ColumnarBatch> all = GatheredBatches.of(source(7, ""), COLUMNS, 30);
        all.hasNext(); ) {
      ColumnarBatch batch = all.next();
      sizes.add(batch.numRows());
      for (int i = 0; i < batch.numRows(); i++, row++) {
        assertThat(batch.column(0).isNullAt(i) ? -1 : batch.column(0).getDouble(i))
            .isEqualTo(row == 13 ? -1 : row);
        assertThat(batch.column(1).getUTF8String(i).toString()).isEqualTo("" + row);
      }
    }
    assertThat(sizes).containsExactly(30, 30, 10);
  }

  @Test
  void wideRowsEndABatchEarly() {
    String padding = " ".repeat((int) (GatheredBatches.MAX_BYTES / 25));
    assertThat(GatheredBatches.of(source(9, padding), COLUMNS, 1000).next().numRows())
        .isEqualTo(30);
  }
}
