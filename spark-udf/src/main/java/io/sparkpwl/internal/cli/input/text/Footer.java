package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Missing;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Tells the notes under a table from its last rows. A row that is merely cut short is no note.
 *
 * @param given the user's own count of rows to skip
 * @param firstIsText whether words in the first column are usual
 * @param hasValues whether the table has numbers or dates, so that a row without any stands out
 * @param padsRows whether the user expects short rows
 * @param afterLastBlank the line under the sample's last blank one, which Spark would not show
 */
record Footer(
    @Nullable Integer given,
    boolean firstIsText,
    boolean hasValues,
    boolean padsRows,
    String afterLastBlank)
    implements Serializable {
  static final int MAX_ROWS = 50;
  static final Footer NONE = new Footer(0, true, false, false, "");

  private static final String LABELS =
      "(?i)(sources?|(foot)?notes?|data|last updated?|updated|generated|exported|downloaded"
          + "|created|retrieved|printed|rows?|records?|totals?|citation|licen[cs]e|quelle|fuente)\\b";
  private static final Pattern LABEL = Pattern.compile(LABELS);
  private static final Pattern NOTE =
      Pattern.compile(
          LABELS
              + "([\\w ]{0,24}:| (on|at|by|from) )|\u00A9|copyright |end of (file|report|data)"
              + "|[(\\[]?\\d+ (rows?|records?)\\b|\\[ reached ");
  private static final Pattern WORD = Pattern.compile("\\p{L}{3}");
  private static final Pattern RULE = Pattern.compile("[-=_*`]{3,}");

  /**
   * One of a file's last rows.
   *
   * @param text its first cell or, if spaces separate the cells, all of it
   * @param cells those that are not empty
   * @param full whether none is empty
   * @param ragged whether it has too few or too many cells
   * @param setOff whether a row of empty cells is above it
   */
  record Line(String text, List<String> cells, boolean full, boolean ragged, boolean setOff) {
    long values() {
      return cells.stream().filter(Cell::isValue).count();
    }

    boolean isProse() {
      return Footer.isProse(text) && !Cell.isValue(cells.get(0));
    }
  }

  /** The rules for a table with these first rows. */
  static Footer under(
      List<List<String>> rows, String text, @Nullable Integer given, boolean padsRows) {
    long leadingValues = rows.stream().filter(row -> Cell.isValue(row.get(0))).count();
    return new Footer(
        given,
        2 * leadingValues <= rows.size(),
        rows.stream().flatMap(List::stream).anyMatch(Cell::isValue),
        padsRows,
        afterLastBlank(text));
  }

  private static String afterLastBlank(String text) {
    String below = StringUtils.substringAfterLast(text.stripTrailing(), "\n\n");
    return StringUtils.substringBefore(below, "\n").strip();
  }

  static boolean isNote(String text) {
    return NOTE.matcher(text).lookingAt();
  }

  static boolean isProse(String text) {
    return (text.contains(" ") || text.contains(":"))
        && WORD.matcher(text).find()
        && !Missing.looksMissing(text)
        && !Cell.isValue(text);
  }

  /** How many last rows {@link #length} needs. */
  int window() {
    return given == null ? MAX_ROWS : given;
  }

  /**
   * How many of these last rows are the footer.
   *
   * @param mayBeAll whether the table's data can lie wholly above them
   */
  int length(List<Line> last, boolean mayBeAll) {
    if (given != null) {
      return last.size();
    }
    int start = last.size();
    for (int i = last.size() - 1; i >= 0; i--) {
      if (starts(last.get(i))) {
        start = i;
      } else if (!continues(last.get(i))) {
        break;
      }
    }
    // Where the data itself reads like notes, as a log does, only a ragged row is one.
    if ((start == 0 && !mayBeAll) || last.stream().limit(start).anyMatch(this::starts)) {
      while (start < last.size() && !last.get(start).ragged()) {
        start++;
      }
    }
    return last.size() - start;
  }

  private boolean starts(Line line) {
    if (hasValues
        && !padsRows
        && line.text().equals(afterLastBlank)
        && WORD.matcher(line.text()).find()
        && line.cells().stream().noneMatch(c -> Cell.isValue(c) || Missing.looksMissing(c))) {
      return true;
    }
    if (line.ragged()) {
      boolean words = line.isProse() || (!firstIsText && WORD.matcher(line.text()).lookingAt());
      return isNote(line.text())
          || RULE.matcher(line.text()).matches()
          || (!padsRows
              && (LABEL.matcher(line.text()).lookingAt()
                  || (words && 3 * line.values() < line.cells().size())));
    }
    return hasValues
        && (isNote(line.text())
            || (line.full() && line.cells().stream().allMatch(Footer::isProse))
            || (line.cells().size() == 1 && line.isProse() && (!firstIsText || line.setOff())));
  }

  private boolean continues(Line line) {
    return (hasValues && line.values() == 0)
        || LABEL.matcher(line.text()).lookingAt()
        || (line.ragged() && line.isProse());
  }
}
