package io.sparkpwl;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.catalog.AllFunctions;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import io.sparkpwl.testing.TestSpark;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.junit.jupiter.api.Test;

@Slow
class PwlTest extends SqlTest {
  @Test
  void columnFunctionsGiveSciPysValues() {
    Column x = col("x");
    Table cube = Designer.of(v -> v * v * v, 0, 1).toTolerance(1e-6);
    List<Map.Entry<Column, Double>> expected =
        List.of(
            Map.entry(Pwl.gauss(x), 0.3866681168),
            Map.entry(Pwl.gauss(x, 1, 2), 0.1859275469),
            Map.entry(Pwl.gauss(x, lit(1), lit(2)), 0.1859275469),
            Map.entry(Pwl.cauchy(x), 0.2995857752),
            Map.entry(Pwl.cauchy(x, 1, 2), 0.1395331008),
            Map.entry(Pwl.cauchy(x, lit(1), lit(2)), 0.1395331008),
            Map.entry(Pwl.besselJ0(x), 0.9844359293),
            Map.entry(Pwl.normCdf(x), 0.5987063257),
            Map.entry(Pwl.normCdf(x, 1, 2), 0.3538302333),
            Map.entry(Pwl.normCdf(x, lit(1), lit(2)), 0.3538302333),
            Map.entry(Pwl.normPpf(x), -0.6744897502),
            Map.entry(Pwl.normPpf(x, 1, 2), -0.3489795004),
            Map.entry(Pwl.normPpf(x, lit(1), lit(2)), -0.3489795004),
            Map.entry(Pwl.erf(x), 0.2763263902),
            Map.entry(Pwl.approx(sin(x), 0, 1), 0.2474039593),
            Map.entry(Pwl.approx(sin(x), 0, 1, 1e-7), 0.2474039593),
            Map.entry(Pwl.interp(x, new double[] {0, 1}, new double[] {4, 8}), 5.0),
            Map.entry(Pwl.interp(x, array(lit(0), lit(1)), array(lit(4), lit(8))), 5.0),
            Map.entry(Pwl.eval(x, cube), 0.015625),
            Map.entry(Pwl.eval(x, lit(cube.toBytes())), 0.015625),
            Map.entry(Pwl.info("pwl_erf").getField("hi"), 16.0));
    assertValuesAt(0.25, 1e-6, expected);
  }

  private void assertValuesAt(
      double x, double tolerance, List<Map.Entry<Column, Double>> expected) {
    givenX(x);
    Row row =
        spark
            .table("t")
            .select(expected.stream().map(Map.Entry::getKey).toArray(Column[]::new))
            .first();
    for (int i = 0; i < row.size(); i++) {
      assertThat(row.getDouble(i))
          .as(row.schema().fieldNames()[i])
          .isCloseTo(expected.get(i).getValue(), within(tolerance));
    }
  }

  @Test
  void registerServesOneSessionWithoutTheExtension() throws ReflectiveOperationException {
    SparkSession plain = TestSpark.sessionWithoutExtension();
    Pwl.register(plain);
    assertThat(plain.sql("SELECT sum(pwl_erf(id * 9)) FROM range(3)").first().getDouble(0))
        .isEqualTo(2);
    assertThat(plain.newSession().catalog().functionExists("pwl_erf")).isFalse();
    assertThat(FunctionRegistry.builtin().functionExists(new FunctionIdentifier("pwl_erf")))
        .isFalse();
    plain.conf().set("spark.pwl.backend", "gpu");
    assertThatThrownBy(() -> plain.sql("SELECT pwl_erf(1)"))
        .hasMessageContaining("spark.sql.extensions");
  }

  @Test
  void everySqlFunctionHasAColumnFunction() {
    assertThat(Arrays.stream(Pwl.class.getMethods()).map(m -> m.getName().toLowerCase(Locale.ROOT)))
        .containsAll(AllFunctions.ALL.stream().map(f -> f.name().replaceAll("pwl|_", "")).toList());
  }

  @Test
  void columnFunctionsTakeTheirOwnTolerance() {
    spark.conf().set("spark.pwl.tolerance", "1e-2");
    Column x = col("x");
    // From SciPy.
    assertValuesAt(
        0.3,
        2e-9,
        List.of(
            Map.entry(Pwl.gauss(x, 1, 2, 1e-9), 0.1876201734585),
            Map.entry(Pwl.gauss(x, lit(1), lit(2), 1e-9), 0.1876201734585),
            Map.entry(Pwl.cauchy(x, 1, 2, 1e-9), 0.1417861408391),
            Map.entry(Pwl.cauchy(x, lit(1), lit(2), 1e-9), 0.1417861408391),
            Map.entry(Pwl.normCdf(x, 1, 2, 1e-9), 0.3631693488244),
            Map.entry(Pwl.normCdf(x, lit(1), lit(2), 1e-9), 0.3631693488244),
            Map.entry(Pwl.normPpf(x, 1, 2, 1e-9), -0.0488010254161),
            Map.entry(Pwl.normPpf(x, lit(1), lit(2), 1e-9), -0.0488010254161),
            Map.entry(Pwl.besselJ0(x, 1e-9), 0.9776262465383),
            Map.entry(Pwl.erf(x, 1e-9), 0.3286267594591),
            Map.entry(Pwl.info("pwl_erf", 1e-4).getField("tolerance"), 1e-4)));
  }
}
