package io.sparkpwl.internal.cli.input.text;

import com.univocity.parsers.common.TextParsingException;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds a sample's separator and quoting, by trying Spark's parser with each. Univocity's own
 * detection counts characters, and so cannot tell a decimal comma from a separator.
 */
final class Delimiters {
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
  private final String text;
  private final Overrides overrides;
  private final Charset charset;
  private final Map<String, String> options = new HashMap<>();

  Delimiters(Sample sample, String text, Charset charset, Overrides overrides) {
    this.sample = sample;
    this.text = text;
    this.overrides = overrides;
    this.charset = charset;
    options.put("escape", "\"");
    options.put("ignoreLeadingWhiteSpace", "true");
    options.put("ignoreTrailingWhiteSpace", "true");
    options.put("encoding", charset.name());
    options.put("sep", overrides.get("sep").orElseGet(this::separator));
  }

  /** The options for Spark's parser, or an error if the sample's quotes are unsound. */
  Map<String, String> settle() {
    options.put("unescapedQuoteHandling", "RAISE_ERROR");
    SampleRows all = parseStrictly();
    boolean cellsSpanLines =
        all.rows.stream().flatMap(List::stream).anyMatch(cell -> cell.contains("\n"));
    options.put("multiLine", String.valueOf(cellsSpanLines || Encodings.isWide(charset)));
    return withOverrides(Map.of());
  }

  String chosenSeparator() {
    return withOverrides(Map.of()).getOrDefault("sep", ",");
  }

  /** Enough of the first rows to find the table in. */
  SampleRows firstRows() {
    return parse(Map.of(), ROWS_TO_COMPARE + overrides.count("skipRows").orElse(0));
  }

  /** The cells of a line that need not be a row. */
  List<String> split(String line) {
    Map<String, String> lenient = Map.of("unescapedQuoteHandling", "STOP_AT_DELIMITER");
    return new SampleRows(line, withOverrides(lenient), 1)
        .rows.stream().findFirst().orElse(List.of(""));
  }

  /** Whether Spark's parser would take these lines one by one, without an error. */
  boolean parses(List<String> lines) {
    String marked = String.join("\n", lines) + "\n" + END_MARK;
    try {
      return new SampleRows(marked, withOverrides(Map.of()), Integer.MAX_VALUE).rows.size()
          > lines.size();
    } catch (TextParsingException e) {
      return false;
    }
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

  private SampleRows parse(Map<String, String> trial, int maxRows) {
    SampleRows sampled = new SampleRows(text, withOverrides(trial), maxRows);
    return sample.isWholeFile() && sampled.rows.size() < maxRows
        ? sampled.withoutFooter(overrides.count("skipFooter").orElse(null))
        : sampled;
  }

  private Map<String, String> withOverrides(Map<String, String> trial) {
    Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    all.putAll(options);
    all.putAll(trial);
    all.putAll(overrides.forSpark());
    return all;
  }
}
