package io.sparkpwl.internal.cli.input.text;

import com.univocity.parsers.common.TextParsingException;
import io.sparkpwl.internal.cli.input.columns.Notation;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Works out a {@link CsvForm} from a sample, for whatever the user has not overridden. */
final class FormDetector {
  private static final List<String> SEPARATORS = List.of(",", ";", "\t", "|");
  private static final Pattern EXCEL_HINT = Pattern.compile("\"?sep=(.)\"?\n");
  private static final int ROWS_TO_COMPARE = 200;
  private static final String END_MARK = "end of sample";

  private record Candidate(String separator, int width, long regularRows, double numericShare) {}

  private static final Comparator<Candidate> FIT =
      Comparator.comparingLong(Candidate::regularRows)
          .thenComparingDouble(Candidate::numericShare)
          .thenComparingInt(Candidate::width);

  private final Sample sample;
  private final Overrides overrides;
  private final Consumer<String> warnings;
  private final Charset charset;
  private final String text;
  private final Map<String, String> options = new HashMap<>();

  FormDetector(Sample sample, Charset charset, Overrides overrides, Consumer<String> warnings) {
    this.sample = sample;
    this.overrides = overrides;
    this.warnings = warnings;
    this.charset = charset;
    String decoded = new String(sample.bytes(), charset).replaceAll("^\uFEFF", "");
    String lines = decoded.replaceAll("\r\n?", "\n");
    text = sample.isWholeFile() ? lines : lines.substring(0, lines.lastIndexOf('\n') + 1);
    if (text.isBlank()) {
      throw new IllegalArgumentException(
          sample.isWholeFile()
              ? "%s is empty.".formatted(sample.name())
              : "%s is not CSV: it has no line end in its first megabyte."
                  .formatted(sample.name()));
    }
  }

  CsvForm detect() {
    options.put("escape", "\"");
    options.put("ignoreLeadingWhiteSpace", "true");
    options.put("ignoreTrailingWhiteSpace", "true");
    options.put("encoding", charset.name());
    options.put("sep", overrides.get("sep").orElseGet(this::separator));
    options.put("unescapedQuoteHandling", "RAISE_ERROR");
    SampleRows all = parseStrictly();
    boolean cellsSpanLines =
        all.rows.stream().flatMap(List::stream).anyMatch(cell -> cell.contains("\n"));
    options.put("multiLine", String.valueOf(cellsSpanLines || Encodings.isWide(charset)));

    SampleRows first = parse(Map.of(), ROWS_TO_COMPARE + overrides.count("skipRows").orElse(0));
    int start = start(first);
    List<List<String>> above = first.rows.subList(0, start);
    int titleRows = (int) above.stream().filter(row -> !SampleRows.isBlank(row)).count();
    List<String> top = first.rows.get(start);
    if (titleRows > 0 && overrides.get("skipRows").isEmpty()) {
      warn(
          "skipped %d row(s) above the header that starts with '%s'. If that is wrong, set"
                  .formatted(start, top.get(0))
              + " --read-option skipRows=N.");
    }
    List<String> header = hasHeader(top) ? top : List.of();
    return new CsvForm(withOverrides(Map.of()), titleRows, header, first.width(start));
  }

  private int start(SampleRows sampled) {
    int start = overrides.count("skipRows").orElseGet(sampled::tableStart);
    while (start < sampled.rows.size() && SampleRows.isBlank(sampled.rows.get(start))) {
      start++;
    }
    if (start >= sampled.rows.size()) {
      throw new IllegalArgumentException(
          "%s has no table: nothing is left after its blank and skipped rows."
              .formatted(sample.name()));
    }
    return start;
  }

  private String separator() {
    Matcher hint = EXCEL_HINT.matcher(text);
    if (hint.lookingAt()) {
      return hint.group(1);
    }
    List<Candidate> ranked =
        SEPARATORS.stream()
            .map(this::candidate)
            .filter(candidate -> candidate.width() > 1)
            .sorted(FIT.reversed())
            .toList();
    if (ranked.isEmpty()) {
      return ";"; // One column, in which a comma can only be part of a value.
    }
    Candidate best = ranked.get(0);
    if (ranked.size() > 1 && FIT.compare(best, ranked.get(1)) == 0) {
      throw new IllegalArgumentException(
          "%s splits into %d columns at both '%s' and '%s'. Choose one with --read-option sep=..."
              .formatted(sample.name(), best.width(), best.separator(), ranked.get(1).separator())
              .replace("\t", "\\t"));
    }
    return best.separator();
  }

  private Candidate candidate(String separator) {
    SampleRows sampled = parse(Map.of("sep", separator), ROWS_TO_COMPARE);
    int start =
        Math.min(
            overrides.count("skipRows").orElseGet(sampled::tableStart), sampled.rows.size() - 1);
    // A separator that the header lacks belongs to the values, as a decimal comma does.
    int width = Math.min(sampled.width(start), sampled.rows.get(Math.max(start, 0)).size());
    return new Candidate(separator, width, sampled.regularRows(start), sampled.numericShare(start));
  }

  /** Parses the whole sample, and settles whether a quote in a cell is doubled or escaped. */
  private SampleRows parseStrictly() {
    String marked = text + "\n" + END_MARK;
    long line = 0;
    for (String escape : List.of("\"", "\\")) {
      options.put("escape", escape);
      try {
        SampleRows all = new SampleRows(marked, withOverrides(Map.of()), Integer.MAX_VALUE);
        List<String> last = all.rows.get(all.rows.size() - 1);
        if (!sample.isWholeFile() || last.stream().noneMatch(c -> c.endsWith("\n" + END_MARK))) {
          return all;
        }
        line = line == 0 ? all.rows.size() : line;
      } catch (TextParsingException e) {
        line = line == 0 ? e.getLineIndex() + 1 : line;
      }
    }
    throw CsvRows.badQuote("%s, near line %d,".formatted(sample.name(), line));
  }

  private boolean hasHeader(List<String> top) {
    if (overrides.flag("header").isPresent()) {
      return overrides.flag("header").get();
    }
    List<String> numbers = top.stream().filter(Notation::isNumber).toList();
    if (numbers.size() == top.stream().filter(cell -> !cell.isEmpty()).count()) {
      throw new IllegalArgumentException(
          "%s starts with numbers, such as %s, where a header would be. Add --read-option"
                  .formatted(sample.name(), numbers.get(0))
              + " header=false to name the columns _c0, _c1, ..., or header=true to keep these.");
    }
    if (!numbers.isEmpty()) {
      warn(
          "took the row with %s as the header. If it is data, add --read-option header=false."
              .formatted(numbers.get(0)));
    }
    return true;
  }

  private SampleRows parse(Map<String, String> trial, int maxRows) {
    return new SampleRows(text, withOverrides(trial), maxRows);
  }

  private Map<String, String> withOverrides(Map<String, String> trial) {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    all.putAll(options);
    all.putAll(trial);
    all.putAll(overrides.forSpark());
    return all;
  }

  private void warn(String message) {
    warnings.accept(sample.name() + ": " + message);
  }
}
