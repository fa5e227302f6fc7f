package io.sparkpwl.internal.cli.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import com.univocity.parsers.common.TextParsingException;
import io.sparkpwl.internal.cli.input.columns.ColumnSurvey;
import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.ColumnTypes;
import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.columns.TableSurvey;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import io.sparkpwl.internal.cli.input.source.Source;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/**
 * Reads CSV and aligned text in three steps: detect the form, survey every cell, and type the
 * columns.
 */
public final class CsvReader {
  private final Source source;
  private final Overrides overrides;
  private final Consumer<String> warnings;
  private final String missing;

  public CsvReader(Source source, Overrides overrides, Consumer<String> warnings) {
    this.source = source;
    this.overrides = overrides;
    this.warnings = warnings;
    missing = overrides.get("nullValue").orElse("NA");
  }

  /** The lines of the files, in order and decoded, whatever they hold. */
  public Dataset<String> lines(Charset charset) {
    source.allowAnyEncoding();
    Map<String, String> options = FormDetector.forWholeLines(overrides.forSpark(), charset);
    CsvForm form = new CsvForm(options, null, false, 0, Header.NONE, 1, Footer.NONE);
    return inOrder(new CsvRows(source, form, CsvRows.Mode.FAILFAST, Map.of()))
        .select(CsvRows.cellName(0))
        .as(Encoders.STRING());
  }

  public InputTable read(Sample sample, Charset charset) throws IOException {
    boolean detected = overrides.get("encoding").isEmpty();
    if (!charset.equals(UTF_8)) {
      source.allowAnyEncoding();
    }
    List<String> formWarnings = new ArrayList<>();
    CsvForm form = new FormDetector(sample, charset, overrides, formWarnings::add).detect();
    CsvRows.Mode mode = CsvRows.Mode.valueOf(overrides.mode());
    CsvRows text = new CsvRows(source, form, mode, Map.of());
    TableSurvey survey = survey(text, form);
    // Beyond the sample, a cell may span lines that each have the usual number of cells.
    if (survey.has(Kind.ENDS_IN_LONE_QUOTE)
        && overrides.get("multiLine").isEmpty()
        && form.alignment() == null) {
      form = form.withCellsSpanningLines();
      text = new CsvRows(source, form, mode, Map.of());
      survey = survey(text, form);
    }
    if (!text.footerLimits().isEmpty()) {
      text = new CsvRows(source, form, mode, text.footerLimits());
      survey = survey(text, form);
    }

    // Bytes that are not UTF-8 may first appear beyond the sample.
    String sampled = new String(sample.bytes(), UTF_8).stripTrailing();
    int firstUndecodable = sampled.indexOf(Encodings.UNDECODABLE);
    boolean sampleIsClean = firstUndecodable < 0 || firstUndecodable == sampled.length() - 1;
    if (detected && charset.equals(UTF_8) && sampleIsClean && survey.has(Kind.UNDECODABLE)) {
      if (survey.has(Kind.NON_ASCII) || Encodings.hasDecodedNonAscii(sampled)) {
        throw Encodings.unknown(source.name());
      }
      return read(sample, Encodings.WESTERN);
    }
    if (detected && charset.equals(Encodings.WESTERN)) {
      warn(Encodings.ASSUMED_WESTERN);
    }
    formWarnings.forEach(warnings);
    List<CsvRows.Tail> footers = text.footers();
    if (!footers.isEmpty() && form.footer().given() == null) {
      warn(
          "skipped %d row(s) of notes under the data, from '%s'. If that is wrong, set"
                  .formatted(
                      footers.stream().mapToInt(CsvRows.Tail::skipped).sum(),
                      footers.get(0).example())
              + " --read-option skipFooter=N.");
    }
    return typed(text, form, survey);
  }

  private TableSurvey survey(CsvRows text, CsvForm form) throws IOException {
    try {
      return TableSurvey.of(text.rows, form.width() + text.folderKeys.size(), missing);
    } catch (Exception failure) { // Spark throws checked exceptions undeclared.
      if (ExceptionUtils.indexOfType(failure, TextParsingException.class) >= 0
          && ExceptionUtils.indexOfType(failure, IOException.class) < 0) {
        throw CsvRows.badQuote(source.name());
      }
      if (ExceptionUtils.getRootCause(failure) instanceof IOException cause) {
        throw new IOException(
            "Cannot read %s: %s.".formatted(source.name(), cause.getMessage()), failure);
      }
      throw failure;
    }
  }

  private InputTable typed(CsvRows text, CsvForm form, TableSurvey survey) {
    ColumnTypes types = new ColumnTypes(source.name(), form.separator(), survey, overrides);
    boolean infer = overrides.flag("inferSchema").orElse(true);
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    List<Column> columns = new ArrayList<>();
    requireHeaderToFit(form, survey);
    for (int i = 0; i < survey.columns().size(); i++) {
      ColumnSurvey cells = survey.columns().get(i);
      String given =
          i >= form.width() ? text.folderKeys.get(i - form.width()) : headerCell(form, i);
      if (given.isEmpty() && !cells.has(Kind.PRESENT) && !form.header().names().isEmpty()) {
        continue; // Left by a separator at the end of each row.
      }
      String name = unique(given.isEmpty() ? "_c" + i : given, taken);
      Column cell = col(CsvRows.cellName(i));
      Column present = when(cell.notEqual(missing), cell);
      Optional<Column> values = infer ? types.convert(name, present, cells) : Optional.empty();
      columns.add(values.orElse(present).as(name));
    }
    ColumnSurvey first = survey.columns().get(0);
    Optional<CsvRows.Doubt> doubt = text.doubt();
    if (doubt.isPresent()) {
      warn(
          "the row '%s' looks like totals or a note, and is read as data. If the data ends above"
                  .formatted(doubt.get().row())
              + " it, add --read-option skipFooter=%d.".formatted(doubt.get().footerRows()));
    } else if (first.count(Kind.TOTAL_LABEL) == 1) {
      warn(
          "the row '%s' looks like totals, and is read as data."
              .formatted(first.example(Kind.TOTAL_LABEL)));
    }
    if (form.hasComments() && first.has(Kind.STARTS_WITH_HASH)) {
      warn(
          "the row '%s' is read as data. If it is a comment, add --read-option comment=#"
              .formatted(first.example(Kind.STARTS_WITH_HASH)));
    }

    return types.report(inOrder(text).select(columns.toArray(Column[]::new)), warnings);
  }

  private Dataset<Row> inOrder(CsvRows text) {
    // Spark takes the largest parts first.
    return source.files().size() == 1
        ? text.rows
        : text.rows.sort(CsvRows.ORDER.stream().map(name -> col(name)).toArray(Column[]::new));
  }

  private void requireHeaderToFit(CsvForm form, TableSurvey survey) {
    int named = form.header().names().size();
    for (int i = Math.min(named, form.width());
        named > 0 && i < Math.max(named, form.width());
        i++) {
      if (i < named
          ? !form.header().names().get(i).isEmpty()
          : survey.columns().get(i).has(Kind.PRESENT)) {
        throw new IllegalArgumentException(
            "%s has %d names in its header, but %d cells in its rows. Quote values that hold the"
                    .formatted(source.name(), named, form.width())
                + " separator, or set --read-option sep=... or skipRows=N.");
      }
    }
  }

  private static String headerCell(CsvForm form, int index) {
    return index < form.header().names().size() ? form.header().names().get(index) : "";
  }

  private String unique(String name, Set<String> taken) {
    String unique = name;
    for (int copy = 2; !taken.add(unique); copy++) {
      unique = name + "_" + copy;
    }
    if (!unique.equals(name)) {
      warn("the header repeats `%s`, so the later column is `%s`.".formatted(name, unique));
    }
    return unique;
  }

  private void warn(String message) {
    warnings.accept(source.name() + ": " + message);
  }
}
