package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.source.Overrides;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;

/** Gives each CSV column the type that all of its cells fit, or leaves it as text and says why. */
public final class ColumnTypes {
  private static final Map<Kind, String> TYPES_OF_TEXT =
      Map.of(
          Kind.DATE,
          "date",
          Kind.LOCAL_TIME,
          "timestamp_ntz",
          Kind.INSTANT,
          "timestamp",
          Kind.BOOLEAN,
          "boolean");

  private final String source;
  private final boolean semicolons;
  private final boolean commas;
  private final Optional<Notation> chosen;
  private final boolean fileHasPoints;
  private final boolean fileHasCommas;
  private final Consumer<String> warnings;
  private final List<TextColumn> textColumns = new ArrayList<>();
  private final List<String> castable = new ArrayList<>();

  public ColumnTypes(
      String source,
      String separator,
      TableSurvey table,
      Overrides overrides,
      Consumer<String> warnings) {
    this.source = source;
    this.warnings = warnings;
    semicolons = separator.equals(";");
    commas = separator.equals(",");
    chosen =
        overrides
            .choice("decimal", ".", ",")
            .map(d -> d.equals(".") ? Notation.POINT : Notation.COMMA);
    List<ColumnSurvey> numeric =
        table.columns().stream().filter(c -> c.allAre(Kind.NUMBER)).toList();
    fileHasPoints = numeric.stream().anyMatch(column -> column.has(Kind.POINT_ONLY));
    fileHasCommas = numeric.stream().anyMatch(column -> column.has(Kind.COMMA_ONLY));
  }

  /** The columns that {@link #convert} left as text because of a cell that is not a number. */
  public List<TextColumn> textColumns() {
    return List.copyOf(textColumns);
  }

  /** The columns that {@link #convert} left as text though a cast would succeed. */
  public List<String> castable() {
    return List.copyOf(castable);
  }

  public Column convert(String name, Column cells, ColumnSurvey survey) {
    if (survey.has(Kind.NOT_NUMBER)) {
      Column text = leaveAsText(name, cells, survey, Kind.NOT_NUMBER, "which is not a number");
      if (survey.has(Kind.PLACEHOLDER)) {
        return text;
      }
      return TYPES_OF_TEXT.entrySet().stream()
          .filter(type -> survey.allAre(type.getKey()))
          .map(type -> text.cast(type.getValue()))
          .findFirst()
          .orElse(text);
    }
    if (!survey.has(Kind.NUMBER)) {
      castable.add(name);
      return withoutPlaceholders(name, cells, survey);
    }
    Notation notation = chosen.orElseGet(() -> notation(name, survey));
    Kind foreign = notation == Notation.POINT ? Kind.COMMA_ONLY : Kind.POINT_ONLY;
    if (survey.has(foreign)) {
      String why =
          "which is not a number with '%s' as the decimal mark".formatted(notation.decimalMark);
      return leaveAsText(name, cells, survey, foreign, why);
    }
    boolean fractions =
        survey.has(notation == Notation.POINT ? Kind.POINT_FRACTION : Kind.COMMA_FRACTION);
    Column numbers = notation.standardize(withoutPlaceholders(name, cells, survey));
    if (survey.has(Kind.CODE) && !fractions) {
      castable.add(name);
      return numbers; // Postcodes and long identifiers keep their digits, and cast when used.
    }
    return numbers.cast(fractions ? "double" : "bigint");
  }

  private Notation notation(String name, ColumnSurvey survey) {
    if (survey.has(Kind.POINT_ONLY) || survey.has(Kind.COMMA_ONLY)) {
      return survey.count(Kind.COMMA_ONLY) > survey.count(Kind.POINT_ONLY)
          ? Notation.COMMA
          : Notation.POINT;
    }
    if (!survey.has(Kind.AMBIGUOUS) || (fileHasPoints && !fileHasCommas)) {
      return Notation.POINT;
    }
    // Between commas, 1,2 may be a list, and proves nothing about other columns.
    if (fileHasCommas && !fileHasPoints && (!commas || survey.has(Kind.HAS_COMMA))) {
      return Notation.COMMA;
    }
    if (!fileHasCommas && !semicolons && !survey.has(Kind.HAS_COMMA)) {
      return Notation.POINT;
    }
    throw new IllegalArgumentException(
        "Column `%s` of %s is ambiguous: '%s' may have decimals or thousands. Name the decimal mark"
                .formatted(name, source, survey.example(Kind.AMBIGUOUS))
            + " with --read-option decimal=. or --read-option decimal=,");
  }

  private Column leaveAsText(
      String name, Column cells, ColumnSurvey survey, Kind stray, String why) {
    long strays = survey.count(stray);
    String problem =
        "Column `%s` of %s has '%s', %s%s."
            .formatted(
                name,
                source,
                survey.example(stray),
                why,
                strays == 1 ? "" : " (%d cells are not)".formatted(strays));
    textColumns.add(
        new TextColumn(
            name, problem, 2 * strays <= survey.count(Kind.PRESENT) && survey.has(Kind.NUMBER)));
    return cells;
  }

  private Column withoutPlaceholders(String name, Column cells, ColumnSurvey survey) {
    if (!survey.has(Kind.PLACEHOLDER)) {
      return cells;
    }
    warnings.accept(
        "%s: read %d cell(s) such as '%s' in column `%s` as NULL."
            .formatted(
                source, survey.count(Kind.PLACEHOLDER), survey.example(Kind.PLACEHOLDER), name));
    return when(not(cells.isInCollection(ColumnSurvey.PLACEHOLDERS)), cells);
  }
}
