package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Cuts a line whose cells are separated by spaces: into words, or by where the words stand.
 *
 * @param columns where each column stands, or none if the lines are not aligned
 * @param byPosition whether cells hold spaces or are blank, so that counting words would mislead
 */
record Alignment(int width, List<Span> columns, boolean byPosition) implements Serializable {
  /** A line of dashes under a header, or a tibble's line of types. */
  private static final Pattern RULE = Pattern.compile("\\s*+(([-=+]{2,}+|<[a-z0-9]++>)\\s*+)*+");

  /** Characters {@code from} up to, but not including, {@code to}. */
  record Span(int from, int to) implements Serializable {
    boolean overlaps(Span other) {
      return from < other.to && other.from < to;
    }

    Span through(Span later) {
      return new Span(from, later.to);
    }

    String of(String line) {
      return line.substring(Math.min(from, line.length()), Math.min(to, line.length())).strip();
    }
  }

  static boolean isBlank(String line) {
    return RULE.matcher(line).matches();
  }

  static List<String> words(String line) {
    return wordSpans(line).stream().map(word -> unquoted(word.of(line))).toList();
  }

  /** Whether a line is a row like {@code 1990 1,234.5}, and not CSV like {@code Pixel 7,499}. */
  static boolean hasCommasOnlyInNumbers(String line) {
    List<String> words = words(line);
    return words.size() > 1
        && line.contains(",")
        && (line.strip().contains("  ") || words.stream().allMatch(Cell::isValue))
        && words.stream()
            .filter(word -> word.contains(","))
            .allMatch(word -> word.matches(".*\\d,\\d.*") && Cell.isQuantity(word));
  }

  /** The cells, which are not {@link #width} many if the line does not fit. */
  List<String> split(String line) {
    List<String> words = words(line);
    return !byPosition && words.size() == width ? words : cut(line).orElse(words);
  }

  private Optional<List<String>> cut(String line) {
    Span[] cells = new Span[columns.size()];
    for (Span word : withOverhangsJoined(wordSpans(line))) {
      int column = -1;
      for (int i = 0; i < cells.length; i++) {
        if (columns.get(i).overlaps(word)) {
          if (column >= 0) {
            return Optional.empty();
          }
          column = i;
        }
      }
      if (column < 0) {
        return Optional.empty();
      }
      cells[column] = cells[column] == null ? word : cells[column].through(word);
    }
    return Optional.of(
        Arrays.stream(cells).map(cell -> cell == null ? "" : unquoted(cell.of(line))).toList());
  }

  /** A cell may be wider than any in the sample. Its extra words join the one beside them. */
  private List<Span> withOverhangsJoined(List<Span> words) {
    List<Span> joined = new ArrayList<>();
    for (Span word : words) {
      int last = joined.size() - 1;
      if (last >= 0
          && word.from() - joined.get(last).to() == 1
          && (overhangs(word) || overhangs(joined.get(last)))) {
        joined.set(last, joined.get(last).through(word));
      } else {
        joined.add(word);
      }
    }
    return joined;
  }

  private boolean overhangs(Span word) {
    return columns.stream().noneMatch(word::overlaps);
  }

  /** Runs of characters other than spaces. Between quotes, spaces are characters. */
  static List<Span> wordSpans(String line) {
    List<Span> words = new ArrayList<>();
    int i = 0;
    while (i < line.length()) {
      int from = i;
      if (line.charAt(i) == '"') {
        i = closingQuote(line, i);
      }
      while (i < line.length() && !Character.isWhitespace(line.charAt(i))) {
        i++;
      }
      if (i > from) {
        words.add(new Span(from, i));
      }
      i++;
    }
    return words;
  }

  private static int closingQuote(String line, int opening) {
    int i = opening + 1;
    while (i < line.length()) {
      if (line.startsWith("\\\"", i) || line.startsWith("\"\"", i)) {
        i++;
      } else if (line.charAt(i) == '"') {
        return i;
      }
      i++;
    }
    return opening;
  }

  private static String unquoted(String cell) {
    return cell.length() > 1 && cell.charAt(0) == '"' && closingQuote(cell, 0) == cell.length() - 1
        ? cell.substring(1, cell.length() - 1).replace("\\\"", "\"").replace("\"\"", "\"").strip()
        : cell;
  }
}
