package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.TextColumn.Content;
import io.sparkpwl.internal.cli.input.source.Overrides;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Gives each column of text the type that all of its cells fit, or leaves it and says why. */
public final class ColumnTypes {
  /** In place of a separator, for the strings of a JSON file. */
  public static final String JSON = "json";

  private final Findings findings;
  private final NumberColumns numbers;
  private final TimeColumns times;

  /** The separator hints at the decimal mark. It is empty where it hints at none. */
  public ColumnTypes(String source, String separator, TableSurvey table, Overrides overrides) {
    findings = new Findings(source);
    numbers = new NumberColumns(separator, table, overrides, findings);
    times = new TimeColumns(overrides, findings);
  }

  /** The column's values, or nothing if its text stays as it is. */
  public Optional<Column> convert(String name, Column cells, ColumnSurvey survey) {
    boolean onlyPlaceholders = survey.count(Kind.PLACEHOLDER) == survey.count(Kind.PRESENT);
    boolean numeric = survey.allAre(Kind.NUMBER);
    if (!onlyPlaceholders && !numeric && !survey.allAre(Kind.TIME)) {
      refuseAsText(name, survey);
      return survey.count(Kind.BOOLEAN) == survey.count(Kind.PRESENT)
          ? Optional.of(cells.cast("boolean"))
          : Optional.empty();
    }
    Optional<String> secondMarker = survey.another(Kind.MARKER);
    if (secondMarker.isPresent()) {
      findings.leftAsText(
          findings.refusal(
              name,
              "has both '%s' and '%s' in place of values"
                  .formatted(survey.example(Kind.MARKER), secondMarker.get()),
              "If both mean missing, name one with --read-option nullValue=VALUE.",
              numeric ? Content.NUMBERS : Content.TIMES));
      return Optional.empty();
    }

    Column present = withoutMissing(cells, survey);
    Optional<Column> values;
    if (onlyPlaceholders) {
      findings.castable(name);
      values = Optional.of(present);
    } else {
      values =
          numeric ? numbers.convert(name, present, survey) : times.convert(name, present, survey);
    }
    for (Kind missing : List.of(Kind.PLACEHOLDER, Kind.MARKER)) {
      if (values.isPresent() && survey.has(missing)) {
        findings.guessed(
            "missing " + survey.example(missing),
            name,
            "read %d cell(s) such as '%s' in column `%s` as NULL."
                .formatted(survey.count(missing), survey.example(missing), name));
      }
    }
    return values;
  }

  /** Gives the warnings, and the table of the converted columns. */
  public InputTable report(Dataset<Row> rows, Consumer<String> warnings) {
    return findings.report(rows, warnings);
  }

  private void refuseAsText(String name, ColumnSurvey survey) {
    if (survey.count(Kind.TIME) > survey.count(Kind.NUMBER)) {
      Kind stray = survey.has(Kind.WORDS) ? Kind.WORDS : Kind.NUMBER;
      findings.stray(name, survey, stray, "a date", Content.TIMES);
    } else {
      Kind stray = survey.has(Kind.NOT_NUMBER) ? Kind.NOT_NUMBER : Kind.MARKER;
      Content content = survey.has(Kind.NUMBER) ? Content.NUMBERS : Content.WORDS;
      findings.stray(name, survey, stray, "a number", content);
    }
  }

  private static Column withoutMissing(Column cells, ColumnSurvey survey) {
    Set<String> missing = new HashSet<>();
    if (survey.has(Kind.PLACEHOLDER)) {
      missing.addAll(Missing.PLACEHOLDERS);
    }
    if (survey.has(Kind.MARKER)) {
      missing.add(survey.example(Kind.MARKER));
    }
    return missing.isEmpty() ? cells : when(not(cells.isInCollection(missing)), cells);
  }
}
