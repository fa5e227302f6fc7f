package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.text.CsvRows.Block;
import io.sparkpwl.internal.cli.input.text.CsvRows.Doubt;
import io.sparkpwl.internal.cli.input.text.CsvRows.Mode;
import io.sparkpwl.internal.cli.input.text.CsvRows.Tail;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * Follows one task's rows through its blocks of files, and passes on those that are data. Each is
 * held back until it is too far from its block's end to be part of a footer.
 */
final class RowCleaner implements Iterator<Row> {
  /**
   * @param text the first cell, or an aligned line
   * @param ragged the row as written, if it has the wrong number of cells
   */
  @SuppressWarnings("ArrayRecordComponent") // It becomes a Row, without a copy.
  private record Held(Object[] values, String text, @Nullable String ragged, boolean setOff) {}

  private static final Pattern PSQL_RULE = Pattern.compile("-{3,}+\\+[-+]*+\\s*+");

  private final Iterator<Row> parsed;
  private final CsvForm form;
  private final Mode mode;
  private final int folderKeys;
  private final int parsedCells;
  private final Map<Block, Integer> footerLimits;
  private final Consumer<Tail> tails;
  private final Deque<Held> held = new ArrayDeque<>();
  private final Deque<Row> ready = new ArrayDeque<>();

  private Block block = new Block("", -1);
  private long line;
  private boolean released;
  private boolean afterBlank;
  private boolean sawCommentHeader;

  RowCleaner(
      Iterator<Row> parsed,
      CsvForm form,
      Mode mode,
      int folderKeys,
      Map<Block, Integer> footerLimits,
      Consumer<Tail> tails) {
    this.parsed = parsed;
    this.form = form;
    this.mode = mode;
    this.folderKeys = folderKeys;
    this.footerLimits = footerLimits;
    this.tails = tails;
    parsedCells = CsvRows.parsedCells(form);
  }

  @Override
  public boolean hasNext() {
    while (ready.isEmpty() && parsed.hasNext()) {
      take(parsed.next());
    }
    if (ready.isEmpty()) {
      endBlock();
    }
    return !ready.isEmpty();
  }

  @Override
  public Row next() {
    return hasNext() ? ready.remove() : ready.element();
  }

  private void take(Row row) {
    int at = parsedCells + folderKeys;
    if (row.getLong(at + 1) != block.start() || !row.getString(at).equals(block.file())) {
      endBlock();
      block = new Block(row.getString(at), row.getLong(at + 1));
      line = 0;
      sawCommentHeader = false;
    }
    String ragged = row.getString(at + 2);
    if (ragged != null && PSQL_RULE.matcher(ragged).matches()) {
      return;
    }
    if (isBlank(row) && (ragged == null || ragged.chars().noneMatch(Character::isLetterOrDigit))) {
      afterBlank = true;
      return;
    }
    String text = StringUtils.stripToEmpty(row.getString(0));
    if (block.start() == 0 && isAboveData(row, text)) {
      afterBlank = false;
      return;
    }

    int width = form.width();
    Object[] values = new Object[width + folderKeys + CsvRows.ORDER.size()];
    if (form.alignment() == null) {
      for (int i = 0; i < width; i++) {
        values[i] = StringUtils.stripToNull(row.getString(i));
      }
    } else {
      List<String> cells = form.alignment().split(row.getString(0));
      ragged = cells.size() == width ? ragged : text;
      for (int i = 0; i < Math.min(width, cells.size()); i++) {
        values[i] = StringUtils.stripToNull(cells.get(i));
      }
    }
    if (form.hasComments() && Comments.isComment(text, ragged != null)) {
      return;
    }
    for (int i = 0; i < folderKeys; i++) {
      values[width + i] = StringUtils.stripToNull(row.getString(parsedCells + i));
    }
    values[width + folderKeys] = block.file();
    values[width + folderKeys + 1] = block.start();
    values[width + folderKeys + 2] = ++line;
    held.add(new Held(values, text, ragged, afterBlank));
    afterBlank = false;
    if (held.size() > form.footer().window()) {
      release(held.remove());
    }
  }

  private boolean isBlank(Row row) {
    if (form.alignment() != null) {
      return Alignment.isBlank(Objects.toString(row.getString(0), ""));
    }
    for (int i = 0; i < parsedCells; i++) {
      if (!StringUtils.isBlank(row.getString(i))) {
        return false;
      }
    }
    return true;
  }

  /** Counts and checks the comments, titles and header at the start of a file. */
  private boolean isAboveData(Row row, String text) {
    Header header = form.header();
    if (line == 0 && form.hasComments() && text.startsWith("#")) {
      sawCommentHeader |= firstUnlikeHeader(row) < 0;
      return true;
    }
    if (line == 0 && header.inComment() && form.hasComments() && !sawCommentHeader) {
      throw unlikeFirstPart(text, header.written().get(0));
    }
    if (line >= form.titleRows() + (header.isRow() ? 1 : 0)) {
      return false;
    }
    int unlike = ++line > form.titleRows() ? firstUnlikeHeader(row) : -1;
    if (unlike >= 0) {
      throw unlikeFirstPart(row.getString(unlike), header.written().get(unlike));
    }
    return true;
  }

  private int firstUnlikeHeader(Row row) {
    List<String> written = form.header().written();
    return IntStream.range(0, Math.min(parsedCells, written.size()))
        .filter(i -> !normal(row.getString(i)).equalsIgnoreCase(normal(written.get(i))))
        .findFirst()
        .orElse(-1);
  }

  /** Where cells are cut by position, a part's names must stand in the same places too. */
  private String normal(@Nullable String name) {
    String text = Objects.toString(name, "");
    return form.alignment() != null && form.alignment().byPosition()
        ? text.stripTrailing()
        : StringUtils.normalizeSpace(text.strip());
  }

  private IllegalArgumentException unlikeFirstPart(@Nullable String found, String expected) {
    return new IllegalArgumentException(
        "%s has '%s' where the first part's header has '%s'. All parts need the same header"
                .formatted(fileName(), StringUtils.abbreviate(normal(found), 80), expected)
            + " and form; choose files with a pattern, such as 'folder/*.csv'.");
  }

  private void endBlock() {
    if (held.isEmpty()) {
      return;
    }
    List<Footer.Line> last = held.stream().map(this::asLine).toList();
    int footer =
        Math.min(
            form.footer().length(last, block.start() > 0 && !released),
            footerLimits.getOrDefault(block, Integer.MAX_VALUE));
    List<Footer.Line> data = last.subList(0, last.size() - footer);
    int doubtful = form.footer().doubtful(data);
    Doubt doubt =
        doubtful == 0
            ? null
            : new Doubt(
                StringUtils.abbreviate(data.get(data.size() - doubtful).text(), 80),
                doubtful + footer);
    while (held.size() > footer) {
      release(held.remove());
    }
    List<String> skipped =
        held.stream()
            .map(
                row ->
                    StringUtils.abbreviate(Objects.toString(row.ragged(), row.text()).strip(), 80))
            .toList();
    tails.accept(new Tail(block, released, footer, skipped.isEmpty() ? "" : skipped.get(0), doubt));
    held.clear();
    released = false;
  }

  private Footer.Line asLine(Held row) {
    List<String> cells =
        form.alignment() != null && row.ragged() != null
            ? Alignment.words(row.text())
            : Arrays.stream(row.values(), 0, form.width())
                .filter(Objects::nonNull)
                .map(String::valueOf)
                .toList();
    return new Footer.Line(
        row.text(), cells, cells.size() == form.width(), row.ragged() != null, row.setOff());
  }

  private void release(Held row) {
    released = true;
    if (row.ragged() == null || mode == Mode.PERMISSIVE) {
      ready.add(RowFactory.create(row.values()));
    } else if (mode == Mode.FAILFAST) {
      throw new IllegalArgumentException(
          "%s has a row without the usual %d cells: '%s'. Correct it, or add --read-option"
                  .formatted(
                      fileName(), form.width(), StringUtils.abbreviate(row.ragged().strip(), 200))
              + " skipFooter=N if it is a note in the last N rows,"
              + (form.alignment() == null ? " multiLine=true if a quoted cell spans lines," : "")
              + " mode=PERMISSIVE to pad or cut such rows, or mode=DROPMALFORMED to drop them.");
    }
  }

  private String fileName() {
    return URI.create(block.file()).getPath();
  }
}
