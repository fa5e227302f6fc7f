package io.sparkpwl.internal.expressions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** pwl_interp on dates and timestamps. */
@Slow
class InterpTimesTest extends SqlTest {
  @BeforeEach
  void inAZoneWhose31MarchHas23Hours() {
    spark.conf().set("spark.sql.session.timeZone", "Europe/Madrid");
  }

  /**
   * The knots are the starts of 30 March and 3 April 2024: 96 hours on a wall clock, 95 in fact.
   */
  @ParameterizedTest
  @CsvSource({
    "DATE, DATE, 2024-04-01, 48, 96",
    "TIMESTAMP_NTZ, DATE, 2024-04-01 06:00:00, 54, 96",
    "DATE, TIMESTAMP_NTZ, 2024-04-01, 48, 96",
    "STRING, DATE, 2024-04-01 06:00:00, 54, 96",
    "TIMESTAMP, TIMESTAMP, 2024-04-01 06:00:00, 53, 95",
    "TIMESTAMP, DATE, 2024-04-01 06:00:00, 53, 95",
    "TIMESTAMP_NTZ, TIMESTAMP, 2024-04-01 06:00:00, 53, 95",
    "TIMESTAMP, STRING, 2024-04-01 06:00:00, 53, 95"
  })
  void typesMeetAsInAComparison(String xType, String knotType, String x, double hours, int span) {
    String query =
        """
        SELECT stack(2, pwl_interp(x, %1$s, array(0, 1)), pwl_interp(x, k, array(0, 1)))
        FROM (SELECT CAST(array('%2$s', '1900-01-01', '9999-12-31', NULL)[id] AS %3$s) AS x,
                     if(id < 9, %1$s, NULL) AS k
              FROM range(4))
        """
            .formatted(
                "CAST(array('2024-03-30', '2024-04-03') AS ARRAY<%s>)".formatted(knotType),
                x,
                xType);
    List<Double> values = onEveryPath(query);
    assertThat(values.get(0)).isCloseTo(hours / span, within(1e-15)).isEqualTo(values.get(1));
    assertThat(values.subList(2, 8)).containsExactly(0.0, 0.0, 1.0, 1.0, null, null);
  }

  @Test
  void keepsEveryMicrosecond() {
    String time = "timestamp_micros(1700000000000001 + %s)";
    String knots = "array(%s, %s)".formatted(time.formatted(0), time.formatted(4));
    for (String form : List.of(knots, "(SELECT %s FROM range(1))".formatted(knots))) {
      assertThat(
              onEveryPath(
                  "SELECT pwl_interp(%s, %s, array(0, 8)) FROM range(5)"
                      .formatted(time.formatted("id"), form)))
          .containsExactly(0.0, 2.0, 4.0, 6.0, 8.0);
    }
  }

  @Test
  void constantKnotsAreIndexedOnce() {
    String query =
        """
        SELECT pwl_interp(date_from_unix_date(id), sequence(DATE'1970-01-01', DATE'1970-01-04'),
                          array(0, 1, 4, 9)) FROM range(3)
        """;
    assertThat(plan(spark.sql(query))).contains("3 indexed segments");
  }

  @Test
  void nullsFollowTheRulesForNumbers() {
    assertThat(onEveryPath("SELECT pwl_interp(NULL, array(DATE'2024-01-01'), array(1))"))
        .containsOnlyNulls();
    assertThat(onEveryPath("SELECT pwl_interp(now(), NULL, array(1))")).containsOnlyNulls();
    assertThatThrownBy(() -> number("SELECT pwl_interp(now(), array(now(), NULL), array(1, 2))"))
        .hasMessageContaining("knots[1] is NULL");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.7e9, array(now()), array(1)          | x is DOUBLE and the knots are TIMESTAMP.
          19000, array(current_date()), array(1) | x is INT and the knots are DATE.
          now(), array(1L), array(1)             | x is TIMESTAMP and the knots are BIGINT.
          now(), now(), array(1)                 | UNEXPECTED_INPUT_TYPE
          1, array(1), array(now())              | UNEXPECTED_INPUT_TYPE
          """)
  void aNumberIsNoTime(String arguments, String cause) {
    for (boolean ansi : new boolean[] {true, false}) {
      spark.conf().set("spark.sql.ansi.enabled", ansi);
      assertThat(analysisError("SELECT pwl_interp(%s)".formatted(arguments))).contains(cause);
    }
  }
}
