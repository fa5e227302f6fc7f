package io.sparkpwl.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.testing.Mutations;
import java.util.List;
import org.junit.jupiter.api.Test;

class TableFuzzTest {
  @Test
  void aMutantIsRefusedOrIsATable() {
    List<Table> tables =
        List.of(
            Table.uniform(0, 1, new double[] {0, 8, 3}),
            Table.of(new double[] {0, 1e-9, 1, 50}, new double[] {1, 2, 3, -4}),
            Table.of(new double[] {1, 1.5, 2, 3}, new double[] {1, 2, 3, 4})
                .withAccuracy(0, 1e-3, 1e-3, 0.5),
            Table.piecewise(
                new double[] {0, 1, 1, 2, 3, 4}, new double[] {0, 1, 2, Double.NaN, 3, 4}));
    Mutations.fuzz(
        tables.stream().map(Table::toBytes).toList(),
        Table::fromBytes,
        table -> {
          for (double x : new double[] {table.lo(), table.lo() / 2 + table.hi() / 2, table.hi()}) {
            boolean inGap = table.gaps().stream().anyMatch(gap -> gap.lo() <= x && x <= gap.hi());
            assertThat(Double.isFinite(table.lookup(x))).isEqualTo(!inGap);
          }
        });
  }
}
