package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.columns.Missing;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The lines of a sample that can belong to an aligned table, and their places in the sample. */
final class AlignedLines {
  private final Sample sample;
  private final boolean titled;
  private final List<String> lines = new ArrayList<>();
  private final List<Integer> indexes = new ArrayList<>();
  private int skippedByUser;

  AlignedLines(Sample sample, Comments comments, Overrides overrides) {
    this.sample = sample;
    titled = overrides.get("skipRows").isEmpty();
    String mark = overrides.get("comment").orElse("");
    List<String> all =
        comments.rest().lines().filter(line -> mark.isEmpty() || !line.startsWith(mark)).toList();
    int skipRows = overrides.count("skipRows").orElse(0);
    for (int i = 0; i < all.size(); i++) {
      String line = all.get(i);
      if (Alignment.isBlank(line) || (comments.any() && line.strip().startsWith("#"))) {
        continue;
      }
      if (i < skipRows) {
        skippedByUser++;
      } else {
        lines.add(line);
        indexes.add(i);
      }
    }
    if (sample.isWholeFile()) {
      int footer = overrides.count("skipFooter").orElseGet(this::footerLength);
      lines.subList(Math.max(0, lines.size() - footer), lines.size()).clear();
    }
  }

  Optional<AlignedTable> find() {
    requireOneBlock();
    return AlignedTable.find(lines, titled);
  }

  /** R wraps a wide table into blocks, each with indented names above the same row names. */
  private void requireOneBlock() {
    List<String> firstRowNames =
        IntStream.range(1, lines.size())
            .filter(i -> lines.get(i - 1).startsWith(" ") && !lines.get(i).startsWith(" "))
            .filter(i -> values(i - 1) == 0 && values(i) > 0 && words(i).size() > 1)
            .limit(2)
            .mapToObj(i -> words(i).get(0))
            .toList();
    if (firstRowNames.size() == 2 && firstRowNames.get(0).equals(firstRowNames.get(1))) {
      throw new IllegalArgumentException(
          "%s has a table wrapped into blocks, each starting at the row '%s'. In R, print it after"
                  .formatted(sample.name(), firstRowNames.get(0))
              + " options(width = 10000), or use write.csv.");
    }
  }

  AlignedTable force() {
    if (lines.isEmpty()) {
      throw FormDetector.noTable(sample);
    }
    return AlignedTable.forced(lines);
  }

  String topOf(AlignedTable table) {
    return lines.get(table.start());
  }

  int indexOf(AlignedTable table) {
    return indexes.get(table.start());
  }

  int titleRows(AlignedTable table) {
    return skippedByUser + table.start();
  }

  /** Notes would close the gutters. Whether they are skipped is for {@link Footer} to say. */
  private int footerLength() {
    return IntStream.range(Math.max(2, lines.size() - Footer.MAX_ROWS), lines.size())
        .filter(i -> Footer.isNote(lines.get(i).strip()) || isProseUnderData(i))
        .map(i -> lines.size() - i)
        .findFirst()
        .orElse(0);
  }

  private boolean isProseUnderData(int line) {
    boolean setOff = indexes.get(line) > indexes.get(line - 1) + 1;
    long values = values(line);
    return values(line - 1) > 0
        && IntStream.range(line + 1, lines.size()).allMatch(i -> 3 * values(i) < words(i).size())
        && (values == 0 || (setOff && words(line).size() > words(line - 1).size()));
  }

  private long values(int line) {
    return words(line).stream().filter(w -> Cell.isValue(w) || Missing.looksMissing(w)).count();
  }

  private List<String> words(int line) {
    return Alignment.words(lines.get(line));
  }
}
