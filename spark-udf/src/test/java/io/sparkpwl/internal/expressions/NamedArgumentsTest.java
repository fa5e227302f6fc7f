package io.sparkpwl.internal.expressions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.Pwl;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.util.HexFormat;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Slow
class NamedArgumentsTest extends SqlTest {
  /** At x = 0.25, from SciPy. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pwl_gauss(sd => 2, x => x, mean => 1)                             | 0.1859275469
          pwl_gauss(x, 1, sd => 2)                                          | 0.1859275469
          pwl_gauss(float(x), sd => 2)                                      | 0.1979188435
          pwl_gauss(x, mean => 1)                                           | 0.3011374322
          pwl_cauchy(x, gamma => 2, x0 => 1)                                | 0.1395331008
          pwl_norm_cdf(x, sd => 8 * x, mean => '1')                         | 0.3538302333
          pwl_norm_ppf(p => x, tolerance => 0.000001)                       | -0.6744897502
          pwl_besselj0(x => x)                                              | 0.9844359293
          transform(array(x), e -> pwl_erf(x => e))[0]                      | 0.2763263902
          pwl_erf(x => max(x))                                              | 0.2763263902
          pwl_approx(hi => 1, lo => 0, expr => sin(x))                      | 0.2474039593
          pwl_approx(sin(x), 0, 1, tolerance => 1e-7)                       | 0.2474039593
          pwl_interp(x, values => array(4, 8), knots => array(0, 1))        | 5
          pwl_info(name => 'pwl_erf', tolerance => 0.5 / 100).tolerance     | 0.005
          """)
  void namesAreThoseOfTheDocs(String call, double expected) {
    givenX(0.25);
    assertThat(onEveryPath("SELECT %s FROM t".formatted(call)).get(0))
        .isCloseTo(expected, within(1e-6));
  }

  @Test
  void tablesTakeNamesToo() {
    Table ramp = Table.uniform(0, 1, new double[] {0, 8});
    Pwl.register(spark, "ramp", ramp);
    String bytes = HexFormat.of().formatHex(ramp.toBytes());
    assertThat(number("SELECT pwl_eval(table => X'%s', x => 0.25)".formatted(bytes))).isEqualTo(2);
    assertThat(number("SELECT ramp(x => 0.25)")).isEqualTo(2);
  }

  @Test
  void aNamedNullIsNoSkippedArgument() {
    givenX(1.0);
    assertThat(onEveryPath("SELECT pwl_gauss(x, sd => NULL) FROM t")).containsOnlyNulls();
  }

  @ParameterizedTest
  @EnumSource
  void aCallsToleranceOverridesTheSessions(BuiltIn function) {
    spark.conf().set("spark.pwl.tolerance", "1e-3");
    List<Reference> references =
        Reference.of(function.sqlName()).stream()
            .filter(r -> r.location() == 0 && r.scale() == 1)
            .toList();
    givenRows("x DOUBLE", references.stream().map(r -> RowFactory.create(r.x())).toList());
    List<Row> rows =
        rowsOnEveryPath(
            "SELECT %1$s(x), %1$s(x, tolerance => 1e-9) FROM t".formatted(function.sqlName()));
    for (int i = 0; i < references.size(); i++) {
      references.get(i).check(rows.get(i).getDouble(1), 1e-9);
    }
    assertThat(rows).anyMatch(row -> Math.abs(row.getDouble(0) - row.getDouble(1)) > 1e-8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pwl_gauss(1, sigma => 2)              | UNRECOGNIZED_PARAMETER_NAME    | `sigma`
          pwl_erf(1, sd => 2)                   | UNRECOGNIZED_PARAMETER_NAME    | `tolerance`
          pwl_gauss(1, sd => 2, sd => 3)        | DOUBLE_NAMED_ARGUMENT_REFERENCE | `sd`
          pwl_gauss(1, x => 2)                  | BOTH_POSITIONAL_AND_NAMED      | `x`
          pwl_gauss(sd => 2)                    | REQUIRED_PARAMETER_NOT_FOUND   | `x`
          pwl_approx(id, hi => 2)               | REQUIRED_PARAMETER_NOT_FOUND   | `lo`
          pwl_gauss(mean => 2, 1)               | UNEXPECTED_POSITIONAL_ARGUMENT | `mean`
          pwl_gauss(1, 0, 1, 1e-3)              | WRONG_NUM_ARGS                 | [1, 3]
          pwl_erf(1, 1e-3, x => 1)              | WRONG_NUM_ARGS                 | pwl_erf
          pwl_gauss(1, sd => array(1))          | UNEXPECTED_INPUT_TYPE          | array(1)
          pwl_erf(1, tolerance => id)           | must be a constant number      | is id
          pwl_erf(1, tolerance => rand())       | must be a constant number      | rand
          pwl_erf(1, tolerance => NULL)         | must be a constant number      | NULL
          pwl_erf(1, tolerance => 'tight')      | must be a constant number      | tight
          pwl_erf(1, tolerance => 0)            | must be a positive number      | 0.0
          pwl_erf(1, tolerance => double('nan')) | must be a positive number     | NaN
          pwl_erf(1, tolerance => 1e-15)        | 1048576 segments               | tightest
          """)
  void mistakesAreNamed(String call, String error, String culprit) {
    assertThat(analysisError("SELECT %s FROM range(1)".formatted(call))).contains(error, culprit);
  }

  @Test
  void helpListsTheParameters() {
    assertThat(spark.sql("DESCRIBE FUNCTION pwl_cauchy").collectAsList().toString())
        .contains("pwl_cauchy(x[, x0, gamma][, tolerance => ...])");
  }
}
