package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Notation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * The lines above a table that start with #. Spark's own option for them would also drop, unsaid, a
 * data row that starts with one, such as {@code #N/A,5}.
 *
 * @param rest the text below them
 */
record Comments(List<String> lines, String rest) {
  private static final Pattern MARK =
      Pattern.compile("(?i)^#+\\s*((data_)?(fields|columns)\\s*:\\s*)?");

  static Comments none(String text) {
    return new Comments(List.of(), text);
  }

  static Comments above(String text) {
    List<String> lines = new ArrayList<>();
    int start = 0;
    for (int end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
      String line = text.substring(start, end).strip();
      // A spreadsheet quotes a comment that holds a comma.
      if (line.startsWith("#") || line.startsWith("\"# ")) {
        lines.add(line);
      } else if (!line.isEmpty()) {
        break;
      }
    }
    String rest = text.substring(start);
    return lines.isEmpty() || rest.isBlank() || rest.startsWith("#")
        ? none(text)
        : new Comments(lines, rest);
  }

  /** Below the header, where # may also start a value. */
  static boolean isComment(String firstCell, boolean ragged) {
    return firstCell.startsWith("#")
        && (ragged || firstCell.length() == 1 || Character.isWhitespace(firstCell.charAt(1)));
  }

  boolean any() {
    return !lines.isEmpty();
  }

  /** Whether the lines are rows after all, as {@code #id,name} or {@code #java,5} is. */
  boolean areRows(Function<String, List<String>> split, int width, boolean headerFollows) {
    String last = lines.get(lines.size() - 1);
    List<String> cells = split.apply(last);
    if (cells.size() != width || (width > 1 && cells.stream().skip(1).allMatch(String::isEmpty))) {
      return false;
    }
    boolean unspaced = !cells.get(0).matches("#+\\s.*");
    if (lines.size() == 1) {
      return !headerFollows && (unspaced || (width > 1 && cells.get(0).matches("# \\S+ .*")));
    }
    return lines.stream().noneMatch(line -> line.contains("# "))
        && (width == 1 || cells.stream().anyMatch(Notation::isNumber));
  }

  /** The last comment, if it has a name for each column. */
  Optional<Header> header(
      Function<String, List<String>> split, Function<String, List<String>> parse, int width) {
    List<String> worded =
        lines.stream().filter(l -> l.chars().anyMatch(Character::isLetter)).toList();
    for (int i = worded.size() - 1; i >= 0; i--) {
      List<String> names = split.apply(MARK.matcher(worded.get(i)).replaceFirst(""));
      if (names.size() != width
          || names.stream().anyMatch(name -> name.endsWith(":") || name.contains(": "))
          || (width == 1 && names.get(0).contains(" "))
          || (width > 1 && names.stream().skip(1).allMatch(String::isEmpty))) {
        break;
      }
      // A line that repeats itself has units, and the names are above it.
      if (Set.copyOf(names).size() == width) {
        return Optional.of(new Header(names, parse.apply(worded.get(i)), true));
      }
    }
    return Optional.empty();
  }
}
