package io.sparkpwl.internal.expressions;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.testing.SqlTest;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MixtureRuleTest extends SqlTest {
  private boolean isFused(String query) {
    return spark.sql(query).queryExecution().optimizedPlan().toString().contains("pwl_approx(");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1.7e9})
  void oneTableKeepsTheBoundsOfTheTerms(double centre) {
    String query =
        """
        SELECT x, 0.2 * pwl_gauss(x, %1$s - 3, 0.5) + pwl_gauss(x, %1$s, 1) * 0.3
                  + (pwl_gauss(x, %1$s + 20, 2) + pwl_gauss(x, %1$s + 21, 1)) / 4
        FROM (SELECT %1$s + id / 19D AS x FROM range(-900, 1500, 1, 1))
        """
            .formatted(centre + "D");
    assertThat(isFused(query)).isTrue();
    for (Row row : rowsOnEveryPath(query)) {
      double x = row.getDouble(0) - centre;
      double exact =
          0.2 * normalDensity((x + 3) / 0.5) / 0.5
              + 0.3 * normalDensity(x)
              + (normalDensity((x - 20) / 2) / 2 + normalDensity(x - 21)) / 4;
      double absolute = 1e-6 * (0.2 / 0.5 + 0.3 + (0.5 + 1) / 4);
      assertThat(Math.abs(row.getDouble(1) - exact))
          .as("at %s", x)
          .isLessThanOrEqualTo(Math.min(absolute, 1e-3 * exact));
    }
  }

  @Test
  void edgesAreTheSumsOwn() {
    givenX(null, Double.NaN, Double.POSITIVE_INFINITY);
    String query = "SELECT pwl_gauss(x) + pwl_cauchy(x) + pwl_cauchy(x, 1, 2) FROM t";
    assertThat(isFused(query)).isTrue();
    assertThat(onEveryPath(query)).containsExactly(null, Double.NaN, 0.0);
  }

  @Test
  void worksAsAGroupingKeyThatIsUsedAgain() {
    String key = "pwl_gauss(id % 2) + pwl_gauss(id % 2, 3, 1) + pwl_gauss(id % 2, 4, 1)";
    List<Row> rows =
        spark
            .sql("SELECT " + key + " + pwl_gauss(max(0)), count(*) FROM range(6) GROUP BY " + key)
            .collectAsList();
    assertThat(rows).extracting(row -> row.getLong(1)).containsExactly(3L, 3L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pwl_gauss(-x, 2, 1)",
        "pwl_gauss(x, x, 1)",
        "pwl_gauss(x, 2, -1)",
        "-2 * pwl_gauss(x, 2, 1)",
        "x * pwl_gauss(x, 2, 1)",
        "pwl_norm_cdf(x, 2, 1)",
        "pwl_gauss(x, 1e9, 1)",
        "pwl_gauss(x, 2, 1e-200)",
        "pwl_gauss(x)"
      })
  void leavesOtherSumsAlone(String third) {
    givenX(1.0);
    assertThat(isFused("SELECT pwl_gauss(x) + pwl_gauss(x, 1, 1) + %s FROM t".formatted(third)))
        .isFalse();
  }
}
