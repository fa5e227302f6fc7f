package io.sparkpwl.internal.expressions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.Pwl;
import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.distributions.Family;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Fixed values are SciPy's. The core's tests hold each function to mpmath. */
@Slow
class DistributionSqlTest extends SqlTest {
  private void givenSome() {
    givenX(0.25, 1e-40, 0.999, 0.0, 1.0, -3.0, 1e200, Double.NaN, Double.POSITIVE_INFINITY, null);
  }

  @ParameterizedTest
  @EnumSource
  void tablesFormulasAndScalesAgreeOnEveryPath(Family family) {
    givenSome();
    List<String> calls = new ArrayList<>();
    for (DistributionFunction f :
        DistributionFunction.ALL.stream().filter(each -> each.family() == family).toList()) {
      String shapes = List.of("", ", 3", ", 3, 0.5F").get(f.shapes());
      String byRow = shapes.replace("3", "3 + 0 * spark_partition_id()");
      for (String arguments :
          List.of(shapes, byRow, shapes + ", 0.1, 2", byRow + ", 0.1, 2", shapes + ", 0, -1")) {
        calls.add("%s(x%s)".formatted(f.sqlName(), arguments));
      }
    }
    for (Row row : rowsOnEveryPath("SELECT %s, x FROM t".formatted(String.join(", ", calls)))) {
      for (int i = 0; i < calls.size(); i += 5) {
        if (row.isNullAt(calls.size())) {
          assertThat(List.of(0, 1, 2, 3, 4)).allMatch(row::isNullAt);
          continue;
        }
        for (int table : new int[] {i, i + 2}) {
          double exact = row.getDouble(table + 1);
          assertThat(row.getDouble(table))
              .as(calls.get(table))
              .isCloseTo(
                  exact, within(Double.isFinite(exact) ? 2e-6 * Math.max(1, Math.abs(exact)) : 0));
        }
        assertThat(row.getDouble(i + 4)).isNaN();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "pwl_norm_sf(x); 9; 1.12858841e-19",
        "pwl_norm_logcdf(x); -45; -1017.22609",
        "pwl_norm_logpdf(x, sd => 2); 3; -2.73708571",
        "pwl_norm_pdf(x, 1, 2); 3; 0.120985362",
        "pwl_t_sf(x, df => 7, scale => 2); 5; 0.0204961093",
        "pwl_chi2_isf(x, 1); 0.05; 3.84145882",
        "pwl_f_cdf(x, dfd => 10, dfn => 3); 2; 0.821992593",
        "pwl_gamma_logpdf(x, 2.5, 1, 3); 4; -2.38329516",
        "pwl_beta_ppf(x, 2, 5, tolerance => 1e-9); 0.5; 0.264449983"
      })
  void hasSciPysArgumentsAndValues(String call, double x, double expected) {
    givenX(x);
    assertThat(number("SELECT " + call + " FROM t"))
        .isCloseTo(expected, withinPercentage(expected < 1e-3 && expected > 0 ? 0.1 : 5e-3));
    assertThat(number("SELECT " + call.replace("(x", "(" + x)))
        .isCloseTo(expected, withinPercentage(call.contains("norm_pdf") ? 1e-3 : 1e-6));
  }

  @Test
  void onlyConstantShapesOnAColumnGetATable() {
    givenSome();
    for (String call : List.of("pwl_t_cdf(x, 5)", "pwl_t_cdf(1, 2 + 3, x, 1)")) {
      assertThat(spark.sql("SELECT " + call + " FROM t").queryExecution().analyzed().toString())
          .contains("tolerance=");
    }
    for (String call :
        List.of("pwl_t_cdf(1, 5)", "pwl_t_cdf(1, x)", "pwl_norm_logpdf(x)", "pwl_t_cdf(x, NULL)")) {
      assertThat(spark.sql("SELECT " + call + " FROM t").queryExecution().analyzed().toString())
          .doesNotContain("tolerance=");
    }
    assertThat(spark.sql("SELECT pwl_t_cdf(x, 5), pwl_t_cdf(x, 6) FROM t").columns())
        .containsExactly("pwl_t_cdf(x, 5.0)", "pwl_t_cdf(x, 6.0)");
    assertThat(number("SELECT pwl_approx(1000 * pwl_t_cdf(x, 1), 0, 1) FROM t"))
        .isCloseTo(500 + 1000 * Math.atan(0.25) / Math.PI, within(1e-6));
  }

  @Test
  void theCentreAndTheEndsAreExact() {
    givenX(0.0);
    assertThat(
            spark
                .sql(
                    "SELECT pwl_t_sf(x, 199), pwl_norm_isf(x + 0.5), pwl_gamma_cdf(x + 3, 2, 3), pwl_beta_cdf(x + 49, 2, 0.05, 0, 49), pwl_beta_pdf(x + 49, 2, 0.05, 0, 49), round(pwl_info(pwl_t_ppf(x, 3)).hi, 6) FROM t")
                .first()
                .toString())
        .isEqualTo("[0.5,0.0,0.0,1.0,Infinity,1.0]");
  }

  @Test
  void columnFunctionsTakeNumbersOrColumns() {
    givenX(5.0);
    Column x = functions.col("x");
    Row row =
        spark
            .table("t")
            .select(
                Pwl.tSf(x, 7, 0, 2),
                Pwl.tSf(x, 7, 0, 2, 1e-9),
                Pwl.tSf(x, x.plus(2), functions.lit(0), functions.lit(2), Pwl.tolerance(1e-9)))
            .first();
    assertThat(new double[] {row.getDouble(0), row.getDouble(1), row.getDouble(2)})
        .containsExactly(new double[] {0.0204961093, 0.0204961093, 0.0204961093}, within(1e-6));
  }

  @Test
  void whatItCannotKeepIsAClearError() {
    givenSome();
    assertThat(analysisError("SELECT pwl_gamma_cdf(x, 1e12) FROM t"))
        .contains("pwl_gamma_cdf", "a must be from");
    assertThat(analysisError("SELECT pwl_t_cdf(x, 3, tolerance => 1e-13) FROM t"))
        .contains("The tightest that can be had is 1.0E-10");
    assertThatThrownBy(
            () ->
                spark
                    .sql("SELECT pwl_beta_sf(0.5, 3, x * 4e8, tolerance => 1e-9) FROM t")
                    .collect())
        .hasMessageContaining("tightest that can be had");
    assertThatThrownBy(() -> spark.sql("SELECT pwl_chi2_sf(1, x) FROM t").collect())
        .hasMessageContainingAll("pwl_chi2_sf", "df must be from", "1.0E-40");
  }
}
