package io.sparkpwl.internal.cli.input.columns;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.Moment.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What single cells mean. No Spark is needed. */
class CellRulesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          12/31/2024                     | MDY | 2024-12-31
          1/2/2024                       | DMY | 2024-02-01
          31.12.2024                     | DMY | 2024-12-31
          1. 2. 2024                     | DMY | 2024-02-01
          2024/1/2                       | DMY | 2024-01-02
          31-Dec-2024                    | MDY | 2024-12-31
          31DEC24                        | MDY | 2024-12-31
          Dec 31, 2024                   | DMY | 2024-12-31
          Sept. 3rd, 2024                | DMY | 2024-09-03
          Monday, 1 January 2024         | MDY | 2024-01-01
          2024-Feb-29                    | DMY | 2024-02-29
          1/2/68                         | MDY | 2068-01-02
          1/2/69                         | MDY | 1969-01-02
          24/12/31                       | YMD | 2024-12-31
          1/2/2024 12:05 AM              | MDY | 2024-01-02T00:05:00
          1/2/2024, 12:05:09 p.m.        | MDY | 2024-01-02T12:05:09
          1/2/2024 1:05PM                | MDY | 2024-01-02T13:05:00
          2024-01-31 10:00:00,25         | DMY | 2024-01-31T10:00:00.25
          2024-01-31T10:00+0530          | DMY | 2024-01-31T10:00:00+05:30
          Tue, 31 Dec 2024 10:00:00 GMT  | DMY | 2024-12-31T10:00:00Z
          """)
  void readsDates(String cell, Order order, String iso) {
    assertThat(Moment.parse(cell).orElseThrow().toIso(order)).isEqualTo(iso);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          $1,234.50  | $   | 1,234.50
          -$5        | $   | -5
          $-5        | $   | -5
          ($5.00)    | $   | -5.00
          $ (5.00)   | $   | -5.00
          (5 €)      | €   | -5
          1,5 %      | %   | 1,5
          -.5%       | %   | -.5
          R$ 1.234,5 | R$  | 1.234,5
          12 EUR     | EUR | 12
          """)
  void readsAmounts(String cell, String unit, String number) {
    assertThat(Amount.parse(cell)).contains(new Amount(unit, number));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2023-02-29",
        "13/13/2024",
        "1/2-2024",
        "1.2.10",
        "May 2024",
        "1 Foo 2024",
        "1/2/2024 13:00 PM",
        "2024-01-31 24:00",
        "2024-01-31 10:00 CST",
        "$5%",
        "-$-5",
        "($5",
        "$1,23,4",
        "$5M",
        "TOP 10",
        "1 2"
      })
  void leavesTheRestAsText(String cell) {
    assertThat(Cell.isValue(cell)).isFalse();
  }

  @Test
  void mergesWhatSeparateTasksSaw() {
    ColumnSurvey merged = survey("$1", "***").merge(survey("€2", "***")).merge(survey("$3", "-"));
    assertThat(merged.another(Kind.UNIT)).contains("€");
    assertThat(merged.another(Kind.MARKER)).contains("-");
    assertThat(survey("$1", "***").merge(survey("$2", "***")).another(Kind.MARKER)).isEmpty();
  }

  private static ColumnSurvey survey(String... cells) {
    ColumnSurvey survey = new ColumnSurvey();
    for (String cell : cells) {
      survey.add(cell);
    }
    return survey;
  }
}
