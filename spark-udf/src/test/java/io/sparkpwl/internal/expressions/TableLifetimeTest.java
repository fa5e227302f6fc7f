package io.sparkpwl.internal.expressions;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.sin;
import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.Pwl;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.junit.jupiter.api.Test;

@Slow
class TableLifetimeTest extends SqlTest {
  @Test
  void aLargeTableIsBroadcastOnceAndParsedOnce() {
    Table table = Table.uniform(0, 1, new double[100_000]);
    SharedLookup shared = new SharedLookup(Lookup.of(table));
    byte[] task = SerializationUtils.serialize(shared);
    assertThat(task.length).isLessThan(5000);
    SharedLookup first = SerializationUtils.deserialize(task);
    SharedLookup second = SerializationUtils.clone(shared);
    assertThat(first).isEqualTo(shared);
    assertThat(first.get().table()).isEqualTo(table).isSameAs(second.get().table());
  }

  @Test
  void tenThousandBuiltInTablesKeepABoundedHeap() {
    List<WeakReference<SharedLookup>> designed = new ArrayList<>();
    long total = 0;
    for (int i = 0; i < 10_000; i++) {
      SharedLookup table = BuiltInTables.get(BuiltIn.GAUSS, 1e-3 * (1 + i * 1e-4));
      total += table.bytes();
      designed.add(new WeakReference<>(table));
    }
    assertThat(total).isGreaterThan(BuiltInTables.MAX_BYTES);
    assertThat(bytesStillHeld(designed)).isBetween(1L, BuiltInTables.MAX_BYTES);
    // A full cache admits a table only once it is asked for more often than those it holds.
    for (int i = 0; i < 50; i++) {
      BuiltInTables.get(BuiltIn.GAUSS, 1e-3);
    }
    assertThat(BuiltInTables.get(BuiltIn.GAUSS, 1e-3))
        .isSameAs(BuiltInTables.get(BuiltIn.GAUSS, 1e-3));
  }

  @Test
  void aQuerysOwnTablesGoWithTheQuery() {
    List<WeakReference<SharedLookup>> designed = new ArrayList<>();
    for (int i = 1; i <= 6; i++) {
      Dataset<Row> query =
          spark
              .range(1)
              .select(
                  Pwl.approx(sin(col("id").divide(9.0)), 0, 9999 * i, 0.01),
                  Pwl.eval(col("id"), Table.uniform(0, i, new double[20_000])));
      query.collectAsList();
      for (Expression column : Seqs.toList(query.queryExecution().analyzed().expressions())) {
        TableCall call = (TableCall) column.find(TableCall.class::isInstance).get();
        designed.add(new WeakReference<>(call.table()));
      }
    }
    assertThat(designed).hasSize(12);
    System.gc();
    spark.sql("SELECT pwl_approx(sin(id), 0, 9) FROM range(1)").collectAsList();
    assertThat(bytesStillHeld(designed.subList(0, 10))).isZero();
  }

  private static long bytesStillHeld(List<WeakReference<SharedLookup>> tables) {
    System.gc();
    return tables.stream().map(WeakReference::get).mapToLong(t -> t == null ? 0 : t.bytes()).sum();
  }
}
