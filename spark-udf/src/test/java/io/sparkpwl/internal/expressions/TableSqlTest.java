package io.sparkpwl.internal.expressions;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.Pwl;
import io.sparkpwl.design.Designer;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** pwl_interp, pwl_eval and registered tables. */
@Slow
class TableSqlTest extends SqlTest {
  private static final Table RAMP = Table.uniform(0, 2, new double[] {0, 10, 30});

  /** The same array, which the analyzer cannot know to be constant. */
  private static String perRow(String array) {
    return "transform(%s, e -> if(x <=> 12345, NULL, e))".formatted(array);
  }

  private static String literal(byte[] bytes) {
    return "X'" + HexFormat.of().formatHex(bytes) + "'";
  }

  private List<Double> interp(String knots, String values) {
    String query = "SELECT pwl_interp(x, %s, %s) FROM t";
    List<Double> constant = onEveryPath(query.formatted(knots, values));
    assertThat(onEveryPath(query.formatted(perRow(knots), values))).isEqualTo(constant);
    return constant;
  }

  @Test
  void interpIsNumpys() {
    givenX(null, NaN, NEGATIVE_INFINITY, 1.0, 2.0, 2.75, 3.0, POSITIVE_INFINITY);
    assertThat(interp("array(1, 2, 3)", "array(1e16, 1, 5)"))
        .containsExactly(null, NaN, 1e16, 1e16, 1.0, 4.0, 5.0, 5.0);
    assertThat(interp("array(2.5)", "array(7)"))
        .containsExactly(null, NaN, 7.0, 7.0, 7.0, 7.0, 7.0, 7.0);
    assertThat(interp("array(1, 2, 3)", "array(0, 1, double('inf'))"))
        .containsExactly(
            null, NaN, 0.0, 0.0, 1.0, POSITIVE_INFINITY, POSITIVE_INFINITY, POSITIVE_INFINITY);
    assertThat(onEveryPath("SELECT pwl_interp(x, NULL, array(1)) FROM t")).containsOnlyNulls();
  }

  @Test
  void aRepeatedKnotIsAStep() {
    givenX(-1.0, 0.0, 7.5, 24.9, Math.nextDown(25.0), 25.0, 26.0, 40.0, 41.0);
    assertThat(interp("array(0, 3, 12, 25, 25, 40)", "array(0, 0, 2000, 2000, 0, 0)"))
        .containsExactly(0.0, 0.0, 1000.0, 2000.0, 2000.0, 0.0, 0.0, 0.0, 0.0);
    assertThat(interp("array(0, 0, 0, 40, 40)", "array(1, 2, 3, 3, 4)"))
        .containsExactly(1.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0, 4.0, 4.0);
    assertThat(interp("array(25, 25)", "array(1, 2)"))
        .containsExactly(1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0);
  }

  @Test
  void aGapIsOutsideForAConstantTableAndForAColumn() {
    givenX(0.5, 2.0, NaN);
    Table holed = Table.piecewise(new double[] {0, 1, 2, 3}, new double[] {0, 1, NaN, 5});
    String table = literal(holed.withOutside(Outside.NULL).toBytes());
    for (String argument : List.of(table, "if(x <=> 12345, NULL, %s)".formatted(table))) {
      assertThat(onEveryPath("SELECT pwl_eval(x, %s) FROM t".formatted(argument)))
          .containsExactly(0.5, null, NaN);
    }
  }

  @Test
  void interpTakesArraysThatDifferPerRowOrComeFromASubquery() {
    assertThat(
            onEveryPath("SELECT pwl_interp(1, array(0, id), array(0, 12)) FROM range(1, 5, 1, 1)"))
        .containsExactly(12.0, 6.0, 4.0, 3.0);
    assertThat(
            onEveryPath(
                """
                SELECT pwl_interp(id / 2, (SELECT sort_array(collect_list(id)) FROM range(3)),
                                  array(0, 10, 30))
                FROM range(1, 4, 1, 1)
                """))
        .containsExactly(5.0, 10.0, 20.0);
  }

  @Test
  void interpIndexesAMillionKnotsOnce() {
    String query =
        """
        SELECT id * 37.3D, pwl_interp(id * 37.3D, transform(sequence(0, 999999), k -> k * 2D),
                                      transform(sequence(0, 999999), k -> k * 6D + 1))
        FROM range(20000)
        """;
    var result = spark.sql(query);
    assertThat(plan(result)).contains("999999 indexed segments");
    assertWithin(1e-8, x -> 3 * x + 1, result.collectAsList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          array(2, 1)             | array(1, 2)    | knots[1] is 1.0 after 2.0
          array(1, double('nan')) | array(1, 2)    | knots[1] is NaN
          array(1, NULL)          | array(1, 2)    | knots[1] is NULL
          array(1, 2)             | array(NULL, 2) | values[0] is NULL
          array()                 | array()        | not empty
          array(1, 2)             | array(1)       | 2 knots and 1 values
          """)
  void interpRefusesBadArrays(String knots, String values, String cause) {
    givenX(1.0);
    String query = "SELECT pwl_interp(x, %s, %s) FROM t";
    assertThat(analysisError(query.formatted(knots, values))).contains("pwl_interp: ", cause);
    assertThatThrownBy(() -> number(query.formatted(perRow(knots), values)))
        .hasMessageContainingAll("pwl_interp: ", cause);
  }

  @Test
  void wrongTypesAreSparksOwnErrors() {
    assertThat(analysisError("SELECT pwl_interp(1, 2, array(3))"))
        .contains("UNEXPECTED_INPUT_TYPE");
    assertThat(analysisError("SELECT pwl_eval(1, array(3))")).contains("UNEXPECTED_INPUT_TYPE");
  }

  @Test
  void aRegisteredTableChoosesWhatHappensOutside() {
    givenX(null, NaN, -1.0, 1.5, 2.0, 9.0);
    Pwl.register(spark, "clamped", RAMP.withOutside(Outside.CLAMP));
    Pwl.register(spark, "a \"*/ name", RAMP.withOutside(Outside.NULL));
    Pwl.register(spark, "strict", RAMP);
    assertThat(onEveryPath("SELECT clamped(x) FROM t"))
        .containsExactly(null, NaN, 0.0, 20.0, 30.0, 30.0);
    assertThat(onEveryPath("SELECT `a \"*/ name`(x) FROM t"))
        .containsExactly(null, NaN, null, 20.0, 30.0, null);
    assertThat(onEveryPath("SELECT if(x BETWEEN 0 AND 2, strict(x), -1D) FROM t"))
        .containsExactly(-1.0, -1.0, -1.0, 20.0, 30.0, -1.0);
    assertThatThrownBy(() -> spark.sql("SELECT strict(x) FROM t").collectAsList())
        .hasMessageContaining("-1.0 is outside the table's interval [0.0, 2.0]");
  }

  @Test
  void evalReadsASavedTable(@TempDir Path folder) throws IOException {
    byte[] bytes = Designer.of(Math::sqrt, 0, 4).toTolerance(1e-6).toBytes();
    Path file = Files.write(folder.resolve("sqrt.pwl"), bytes);
    for (String table :
        List.of(literal(bytes), "(SELECT content FROM binaryFile.`" + file + "`)")) {
      String query = "SELECT id / 25D, pwl_eval(id / 25D, %s) FROM range(101)".formatted(table);
      assertWithin(1e-6, Math::sqrt, rowsOnEveryPath(query));
    }
    assertThat(number("SELECT pwl_info(%s).hi".formatted(literal(bytes)))).isEqualTo(4);
  }

  @Test
  void evalTakesATablePerRow() {
    byte[] other = Table.uniform(0, 1, new double[] {5, 5}).withOutside(Outside.NULL).toBytes();
    givenRows(
        "x DOUBLE, b BINARY",
        List.of(
            RowFactory.create(0.5, RAMP.toBytes()),
            RowFactory.create(1.5, RAMP.toBytes()),
            RowFactory.create(1.0, other),
            RowFactory.create(1.5, other),
            RowFactory.create(1.0, null)));
    assertThat(onEveryPath("SELECT pwl_eval(x, b) FROM t"))
        .containsExactly(5.0, 20.0, 5.0, null, null);
  }

  @Test
  void evalRefusesDamagedBytes() {
    byte[] bytes = RAMP.toBytes();
    bytes[40] ^= 1;
    assertThat(analysisError("SELECT pwl_eval(1, %s)".formatted(literal(bytes))))
        .contains("pwl_eval: ", "checksum");
  }
}
