package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Notation;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works out a {@link CsvForm} from a sample, for whatever the user has not overridden. */
final class FormDetector {
  /**
   * The sample under one way of cutting its lines.
   *
   * @param skipped the rows above the table as {@code skipRows} counts them, blank ones included
   * @param rows the table's, none of them blank
   * @param written the first of them, as Spark parses it
   * @param split gives any line's cells
   */
  private record Layout(
      Map<String, String> options,
      @Nullable Alignment alignment,
      int skipped,
      int titleRows,
      int width,
      List<List<String>> rows,
      List<String> written,
      Function<String, List<String>> split) {
    List<String> top() {
      return rows.get(0);
    }

    List<String> second() {
      return rows.size() > 1 ? rows.get(1) : List.of();
    }

    List<List<String>> body() {
      return rows.subList(1, rows.size());
    }
  }

  private final Sample sample;
  private final Overrides overrides;
  private final Consumer<String> warnings;
  private final Charset charset;
  private final String text;

  FormDetector(Sample sample, Charset charset, Overrides overrides, Consumer<String> warnings) {
    this.sample = sample;
    this.overrides = overrides;
    this.warnings = warnings;
    this.charset = charset;
    String lines = sample.text(charset);
    text = sample.isWholeFile() ? lines : lines.substring(0, lines.lastIndexOf('\n') + 1);
    if (text.isBlank()) {
      throw new IllegalArgumentException(
          sample.isWholeFile()
              ? "%s is empty.".formatted(sample.name())
              : "%s is not CSV: it has no line end in its first megabyte."
                  .formatted(sample.name()));
    }
  }

  /** The options under which Spark's parser gives each line as one cell. */
  static Map<String, String> forWholeLines(Map<String, String> given, Charset charset) {
    Map<String, String> options = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    options.putAll(given);
    options.put("sep", "\001");
    options.put("quote", "");
    options.put("encoding", charset.name());
    options.put("multiLine", String.valueOf(Encodings.isWide(charset)));
    return options;
  }

  CsvForm detect() {
    boolean handled = overrides.get("comment").isPresent() || overrides.get("skipRows").isPresent();
    Comments comments = handled ? Comments.none(text) : Comments.above(text);
    Layout layout = layout(comments);
    boolean headerFollows =
        !Header.isData(layout.top(), layout.body())
            && Cell.columnsOfValues(layout.body(), layout.width()).findAny().isPresent();
    if (comments.any()
        && layout.alignment() == null
        && comments.areRows(layout.split(), layout.width(), headerFollows)) {
      comments = Comments.none(text);
      layout = layout(comments);
    }

    if (comments.any()) {
      warn(
          "skipped the lines that start with #, as comments. If they are not, add --read-option"
              + " comment= with no value.");
    }
    if (layout.titleRows() > 0 && overrides.get("skipRows").isEmpty()) {
      long commentRows =
          text.substring(0, text.length() - comments.rest().length()).lines().count();
      warn(
          "skipped %d row(s) above the header that starts with '%s'. If that is wrong, set"
                  .formatted(commentRows + layout.skipped(), layout.written().get(0).strip())
              + " --read-option skipRows=N.");
    }
    Header header = header(layout, comments);
    if (header.isRow()
        && header.names().size() > header.written().size()
        && header.names().get(0).isEmpty()) {
      warn("the header has no name for the first column, so that is `_c0`, as for R's row names.");
    }
    Footer footer =
        Footer.under(
            header.isRow() ? layout.body() : layout.rows(),
            layout.width(),
            text,
            overrides.count("skipFooter").orElse(null),
            overrides.mode().equals("PERMISSIVE"));
    return new CsvForm(
        layout.options(),
        layout.alignment(),
        comments.any() && !layout.options().containsKey("comment"),
        layout.titleRows(),
        header,
        layout.width(),
        footer);
  }

  private Layout layout(Comments comments) {
    if (overrides.get("sep").filter("whitespace"::equalsIgnoreCase).isPresent()) {
      AlignedLines lines = new AlignedLines(sample, comments, overrides);
      return aligned(lines, lines.find().orElseGet(lines::force));
    }
    Delimiters delimiters = new Delimiters(sample, comments.rest(), charset, overrides);
    SampleRows sampled = delimiters.firstRows();
    int start = start(sampled);
    // Commas in an aligned table's cells would make a title of its header, or else cut its numbers.
    String firstLine = comments.rest().lines().findFirst().orElse("");
    boolean cutsNumbers =
        Alignment.hasCommasOnlyInNumbers(firstLine) && delimiters.chosenSeparator().equals(",");
    if (overrides.get("sep").isEmpty() && (sampled.width(start) == 1 || start > 0 || cutsNumbers)) {
      AlignedLines lines = new AlignedLines(sample, comments, overrides);
      Optional<AlignedTable> table =
          lines
              .find()
              .filter(
                  found -> cutsNumbers || sampled.width(start) == 1 || lines.indexOf(found) < start)
              .filter(
                  found ->
                      cutsNumbers || !lines.topOf(found).contains(delimiters.chosenSeparator()));
      if (table.filter(AlignedTable::mayBePhrases).isPresent() && sample.isNamedCsv()) {
        warn("read one column. If spaces separate columns, add --read-option sep=whitespace.");
      } else if (table.isPresent()) {
        if (!comments.rest().contains("  ")) {
          warn("took spaces to separate columns. If there is only one, add --read-option sep=';'.");
        }
        return aligned(lines, table.get());
      }
    }
    Map<String, String> options = delimiters.settle();
    if (comments.any() && !delimiters.parses(comments.lines())) {
      options.put("comment", "#"); // Only Spark can keep their quotes from its parser.
    }
    return delimited(delimiters, options);
  }

  private Layout delimited(Delimiters delimiters, Map<String, String> options) {
    SampleRows sampled = delimiters.firstRows();
    int start = start(sampled);
    List<List<String>> filled = sampled.rows.stream().filter(r -> !SampleRows.isBlank(r)).toList();
    int titleRows =
        (int) sampled.rows.stream().limit(start).filter(r -> !SampleRows.isBlank(r)).count();
    return new Layout(
        options,
        null,
        start,
        titleRows,
        sampled.width(start),
        filled.subList(titleRows, filled.size()),
        sampled.rows.get(start),
        delimiters::split);
  }

  private Layout aligned(AlignedLines lines, AlignedTable table) {
    return new Layout(
        forWholeLines(overrides.forSpark(), charset),
        table.alignment(),
        lines.indexOf(table),
        lines.titleRows(table),
        table.alignment().width(),
        table.rows(),
        List.of(lines.topOf(table)),
        Alignment::words);
  }

  private int start(SampleRows sampled) {
    int start = overrides.count("skipRows").orElseGet(sampled::tableStart);
    while (start < sampled.rows.size() && SampleRows.isBlank(sampled.rows.get(start))) {
      start++;
    }
    if (start >= sampled.rows.size()) {
      throw noTable(sample);
    }
    return start;
  }

  static IllegalArgumentException noTable(Sample sample) {
    return new IllegalArgumentException(
        "%s has no table: nothing is left after its blank and skipped rows."
            .formatted(sample.name()));
  }

  private Header header(Layout layout, Comments comments) {
    Optional<Boolean> given = overrides.flag("header");
    if (given.isPresent()) {
      return given.get() ? topRow(layout) : Header.NONE;
    }
    List<String> top = layout.top();
    if (comments.any() && Header.isData(top, layout.body())) {
      return headerInComments(layout, comments);
    }
    List<String> values = top.stream().filter(Cell::isValue).toList();
    if (top.stream().allMatch(cell -> cell.isEmpty() || Notation.isNumber(cell))) {
      throw new IllegalArgumentException(
          "%s starts with numbers, such as %s, where a header would be. Add --read-option"
                  .formatted(sample.name(), values.get(0))
              + " header=false to name the columns _c0, _c1, ..., or header=true to keep these.");
    }
    if (!values.isEmpty() && !(layout.titleRows() > 0 && Header.isYears(top, layout.second()))) {
      warn(
          "took the row with %s as the header. If it is data, add --read-option header=false."
              .formatted(values.get(0)));
    }
    return topRow(layout);
  }

  private Header headerInComments(Layout layout, Comments comments) {
    Function<String, List<String>> parse = layout.alignment() == null ? layout.split() : List::of;
    Header header = comments.header(layout.split(), parse, layout.width()).orElse(Header.NONE);
    warn(
        header.inComment()
            ? "took the names %s from a comment. If they are none, add --read-option header=false."
                .formatted("`" + String.join("`, `", header.names()) + "`")
            : "found no header, so the columns are _c0, _c1 and so on. If the first row is one, add"
                + " --read-option header=true.");
    return header;
  }

  private static Header topRow(Layout layout) {
    List<String> top = layout.top();
    boolean rowNames =
        top.size() == layout.width() - 1
            && Header.areNumbered(layout.body())
            && layout.body().stream().anyMatch(row -> !row.get(row.size() - 1).isEmpty());
    return new Header(rowNames ? Header.afterRowNames(top) : top, layout.written(), false);
  }

  private void warn(String message) {
    warnings.accept(sample.name() + ": " + message);
  }
}
