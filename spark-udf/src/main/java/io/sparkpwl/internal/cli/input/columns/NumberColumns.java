package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.types.DataTypes.StringType;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.TextColumn.Content;
import io.sparkpwl.internal.cli.input.source.Overrides;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;

/** Reads a column whose cells are all numbers, once its unit and its notation are settled. */
final class NumberColumns {
  private final String separator;
  private final Optional<Notation> chosen;
  private final Set<Notation> provenByPlainColumns;
  private final Set<Notation> provenByAllColumns;
  private final boolean parenthesesAreNegative;
  private final Findings findings;

  NumberColumns(String separator, TableSurvey table, Overrides overrides, Findings findings) {
    this.separator = separator;
    this.findings = findings;
    chosen =
        overrides
            .choice("decimal", ".", ",")
            .map(d -> d.equals(".") ? Notation.POINT : Notation.COMMA);
    parenthesesAreNegative = overrides.choice("negatives", "parentheses").isPresent();
    provenByPlainColumns = proven(table, NumberColumns::isPlain);
    provenByAllColumns = proven(table, column -> column.allAre(Kind.NUMBER));
  }

  /** The numbers, or nothing if the column stays text. */
  Optional<Column> convert(String name, Column cells, ColumnSurvey survey) {
    if (!hasOneUnit(name, survey)) {
      return Optional.empty();
    }
    Optional<Notation> settled =
        chosen
            .or(() -> notation(survey, provenByPlainColumns))
            .or(() -> notation(survey, provenByAllColumns));
    if (settled.isEmpty()) {
      refuseAsAmbiguous(name, survey);
      return Optional.empty();
    }
    Notation notation = settled.get();
    Kind foreign = notation == Notation.POINT ? Kind.COMMA_ONLY : Kind.POINT_ONLY;
    if (survey.has(foreign)) {
      String expected = "a number with '%s' as the decimal mark".formatted(notation.decimalMark);
      findings.stray(name, survey, foreign, expected, Content.NUMBERS);
      return Optional.empty();
    }
    warnOfSentinel(name, survey);
    warnOfUnit(name, survey, notation);
    UDF1<String, String> strip = text -> text == null ? null : bare(text);
    Column numbers =
        notation.standardize(survey.has(Kind.AMOUNT) ? udf(strip, StringType).apply(cells) : cells);
    boolean fractions =
        survey.has(notation == Notation.POINT ? Kind.POINT_FRACTION : Kind.COMMA_FRACTION);
    if (survey.has(Kind.CODE) && !fractions) {
      findings.castable(name);
      return Optional.of(numbers); // Postcodes and long identifiers keep their digits.
    }
    return Optional.of(numbers.cast(fractions ? "double" : "bigint"));
  }

  private static boolean isPlain(ColumnSurvey column) {
    return column.allAre(Kind.NUMBER) && !column.has(Kind.AMOUNT) && !column.has(Kind.MARKER);
  }

  private static Set<Notation> proven(TableSurvey table, Predicate<ColumnSurvey> counts) {
    List<ColumnSurvey> columns = table.columns().stream().filter(counts).toList();
    Set<Notation> proven = EnumSet.noneOf(Notation.class);
    if (columns.stream().anyMatch(column -> column.has(Kind.POINT_ONLY))) {
      proven.add(Notation.POINT);
    }
    if (columns.stream().anyMatch(column -> column.has(Kind.COMMA_ONLY))) {
      proven.add(Notation.COMMA);
    }
    return proven;
  }

  private boolean hasOneUnit(String name, ColumnSurvey survey) {
    if (!survey.has(Kind.AMOUNT)) {
      return true;
    }
    if (!survey.has(Kind.UNIT)) {
      // Without a currency, (0.05) may be a standard error or a footnote.
      if (!parenthesesAreNegative) {
        findings.leftAsText(
            findings.refusal(
                name,
                "has '%s', which is not a number".formatted(survey.example(Kind.AMOUNT)),
                "If it is a negative one, add --read-option negatives=parentheses.",
                Content.NUMBERS));
      }
      return parenthesesAreNegative;
    }
    String unit = survey.example(Kind.UNIT);
    Optional<String> other = survey.another(Kind.UNIT).map("'%s'"::formatted);
    // Beside 50%, 0.5 may be a half or half a percent.
    if (unit.equals("%")
        && survey.count(Kind.UNIT) + survey.count(Kind.ZERO) < survey.count(Kind.NUMBER)) {
      other = other.or(() -> Optional.of("numbers without it"));
    }
    other.ifPresent(
        second ->
            findings.leftAsText(
                findings.refusal(
                    name,
                    "mixes '%s' with %s".formatted(unit, second),
                    "Convert the cells to one unit, in the file or with regexp_extract in a query.",
                    Content.NUMBERS)));
    return other.isEmpty();
  }

  private Optional<Notation> notation(ColumnSurvey survey, Set<Notation> proven) {
    if (survey.has(Kind.POINT_ONLY) || survey.has(Kind.COMMA_ONLY)) {
      return Optional.of(
          survey.count(Kind.COMMA_ONLY) > survey.count(Kind.POINT_ONLY)
              ? Notation.COMMA
              : Notation.POINT);
    }
    if (!survey.has(Kind.AMBIGUOUS) || proven.equals(Set.of(Notation.POINT))) {
      return Optional.of(Notation.POINT);
    }
    // Between commas, 1,2 may be a list, and proves nothing about other columns.
    if (proven.equals(Set.of(Notation.COMMA))
        && (!separator.equals(",") || survey.has(Kind.HAS_COMMA))) {
      return Optional.of(Notation.COMMA);
    }
    boolean english = StringUtils.startsWithAny(survey.example(Kind.AMBIGUOUS), "$", "\u00A3");
    boolean points =
        !proven.contains(Notation.COMMA)
            && !separator.equals(";")
            && (english || !survey.has(Kind.HAS_COMMA));
    return points ? Optional.of(Notation.POINT) : Optional.empty();
  }

  private void refuseAsAmbiguous(String name, ColumnSurvey survey) {
    TextColumn refusal =
        findings.refusal(
            name,
            "is ambiguous: '%s' may have decimals or thousands"
                .formatted(survey.example(Kind.AMBIGUOUS)),
            "Name the decimal mark with --read-option decimal=. or --read-option decimal=,",
            Content.NUMBERS);
    // Cells with a sign or a marker make sense as text. Bare numbers would be cast unasked.
    if (isPlain(survey) && !separator.equals(ColumnTypes.JSON)) {
      throw refusal.refusal();
    }
    findings.leftAsText(refusal);
  }

  private void warnOfUnit(String name, ColumnSurvey survey, Notation notation) {
    if (!survey.has(Kind.UNIT)) {
      return;
    }
    String unit = survey.example(Kind.UNIT);
    String cell = survey.example(survey.has(Kind.AMBIGUOUS) ? Kind.AMBIGUOUS : Kind.AMOUNT);
    findings.guessed(
        "unit " + unit,
        name,
        "dropped the sign %s in column `%s`, so '%s' is %s."
            .formatted(unit, name, cell, notation.standardize(bare(cell))));
  }

  private static String bare(String cell) {
    return Amount.parse(cell).map(Amount::number).orElse(cell);
  }

  private void warnOfSentinel(String name, ColumnSurvey survey) {
    if (!survey.has(Kind.SENTINEL)) {
      return;
    }
    String cell = survey.example(Kind.SENTINEL);
    long sentinels = survey.count(Kind.SENTINEL);
    // Among other negative numbers, a few such are chance.
    if (2 * sentinels > survey.count(Kind.NEGATIVE)
        || (cell.startsWith("-999") && 100 * sentinels > survey.count(Kind.NEGATIVE))) {
      findings.guessed(
          "sentinel " + cell,
          name,
          "read %s in column `%s` as a number. If it means missing, add --read-option nullValue=%1$s."
              .formatted(cell, name));
    }
  }
}
