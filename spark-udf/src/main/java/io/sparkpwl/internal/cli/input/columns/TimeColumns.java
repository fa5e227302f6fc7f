package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.types.DataTypes.StringType;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.Moment.Order;
import io.sparkpwl.internal.cli.input.columns.TextColumn.Content;
import io.sparkpwl.internal.cli.input.source.Overrides;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;

/**
 * Reads a column whose cells are all dates or times, once its order of day and month is settled.
 */
final class TimeColumns {
  private final Optional<Order> chosen;
  private final Findings findings;

  TimeColumns(Overrides overrides, Findings findings) {
    this.findings = findings;
    chosen = overrides.choice("dateOrder", "DMY", "MDY", "YMD").map(Order::valueOf);
  }

  /** The dates or times, or nothing if the column stays text. */
  Optional<Column> convert(String name, Column cells, ColumnSurvey survey) {
    if (survey.has(Kind.INSTANT) && !survey.allAre(Kind.INSTANT)) {
      return refuse(
          name,
          "mixes times that have a zone, such as '%s', with ones that have none"
              .formatted(survey.example(Kind.INSTANT)),
          "Give all a zone, or none.",
          Content.TIMES);
    }
    String type =
        survey.has(Kind.INSTANT)
            ? "timestamp"
            : survey.has(Kind.LOCAL_TIME) ? "timestamp_ntz" : "date";
    if (!survey.has(Kind.NOT_ISO)) {
      return Optional.of(cells.cast(type));
    }
    List<Order> fitting =
        Arrays.stream(Order.values()).filter(order -> !survey.has(Kind.against(order))).toList();
    if (fitting.isEmpty()) {
      return refuse(
          name,
          "has dates in no one order: '%s' cannot have the day first, nor '%s' the month"
              .formatted(survey.example(Kind.NOT_DMY), survey.example(Kind.NOT_MDY)),
          "Correct the file.",
          Content.UNSETTLED_DATES);
    }
    Optional<Order> given = chosen.filter(fitting::contains);
    if (given.isEmpty()
        && fitting.containsAll(List.of(Order.DMY, Order.MDY))
        && survey.has(Kind.DAY_OR_MONTH)) {
      return refuse(
          name,
          "is ambiguous: '%s' may have the day or the month first"
              .formatted(survey.example(Kind.DAY_OR_MONTH)),
          "Add --read-option dateOrder=dmy or --read-option dateOrder=mdy.",
          Content.UNSETTLED_DATES);
    }
    Order order = given.orElse(fitting.get(0));
    if (chosen.isPresent() && given.isEmpty() && survey.has(Kind.DAY_OR_MONTH)) {
      findings.guessed(
          "order " + order,
          name,
          "read column `%s` as %s, since '%s' does not fit dateOrder=%s. If that is a slip, correct"
                  .formatted(name, order, survey.example(Kind.against(chosen.get())), chosen.get())
              + " the file.");
    }
    if (survey.has(Kind.SHORT_YEAR)) {
      String cell = survey.example(Kind.SHORT_YEAR);
      findings.guessed(
          "short year " + order,
          name,
          "read '%s' in column `%s` as %s, taking two-digit years to be %d to %d.%s"
              .formatted(
                  cell,
                  name,
                  toIso(cell, order),
                  Moment.FIRST_SHORT_YEAR,
                  Moment.FIRST_SHORT_YEAR + 99,
                  given.isEmpty() && order != Order.YMD && fitting.contains(Order.YMD)
                      ? " If the year comes first, add --read-option dateOrder=ymd."
                      : ""));
    }
    UDF1<String, String> rewrite = cell -> cell == null ? null : toIso(cell, order);
    return Optional.of(udf(rewrite, StringType).apply(cells).cast(type));
  }

  private static String toIso(String cell, Order order) {
    return Moment.parse(cell).orElseThrow().toIso(order);
  }

  private Optional<Column> refuse(String name, String problem, String remedy, Content content) {
    findings.leftAsText(findings.refusal(name, problem, remedy, content));
    return Optional.empty();
  }
}
