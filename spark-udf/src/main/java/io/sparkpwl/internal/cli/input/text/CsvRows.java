package io.sparkpwl.internal.cli.input.text;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import io.sparkpwl.internal.cli.input.source.Source;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.types.StructType;

/**
 * The data rows of CSV files, as text. Spark parses every row; this drops each file's title, header
 * and blank rows, which Spark has no options for, and refuses rows of the wrong width.
 *
 * <p>A row holds its cells, then the values of any {@code key=value} folders, then {@link #ORDER}.
 */
final class CsvRows {
  /** Columns that sort rows as they stand in the files. */
  static final List<String> ORDER = List.of("file", "block", "line");

  private static final String UNPARSED = "_pwl_unparsed";

  /** Spark's names for what happens to a row of the wrong width. */
  enum Mode {
    FAILFAST,
    PERMISSIVE,
    DROPMALFORMED
  }

  final Dataset<Row> rows;
  final List<String> folderKeys;

  CsvRows(Source source, CsvForm form, Mode mode) {
    Dataset<Row> parsed =
        source.load(
            source
                .spark()
                .read()
                .format("csv")
                .options(form.options())
                .option("columnPruning", false)
                .option("columnNameOfCorruptRecord", UNPARSED)
                .schema(textSchema(form.width()).add(UNPARSED, StringType)));
    folderKeys = Arrays.stream(parsed.columns()).skip(form.width() + 1L).toList();

    List<Column> inputs = new ArrayList<>();
    IntStream.range(0, form.width()).forEach(i -> inputs.add(col(cellName(i))));
    folderKeys.forEach(key -> inputs.add(col(QuotingUtils.quoteIdentifier(key)).cast(StringType)));
    int cells = inputs.size();
    inputs.addAll(List.of(col("_metadata.file_path"), col("_metadata.file_block_start")));
    inputs.add(col(UNPARSED));
    StructType schema =
        textSchema(cells)
            .add(ORDER.get(0), StringType)
            .add(ORDER.get(1), LongType)
            .add(ORDER.get(2), LongType);
    rows =
        parsed
            .select(inputs.toArray(Column[]::new))
            .mapPartitions(
                (MapPartitionsFunction<Row, Row>)
                    part -> new Cleaner(form, mode, cells).clean(part),
                Encoders.row(schema));
  }

  static String cellName(int index) {
    return "_pwl_cell" + index;
  }

  static IllegalArgumentException badQuote(String where) {
    return new IllegalArgumentException(
        where
            + " has a quote that is never closed, or one inside a quoted cell that is not doubled."
            + " Correct it, or read quotes as plain text with --read-option quote=");
  }

  private static StructType textSchema(int width) {
    StructType schema = new StructType();
    for (int i = 0; i < width; i++) {
      schema = schema.add(cellName(i), StringType);
    }
    return schema;
  }

  /** Follows one task's rows through its blocks of files. */
  private static final class Cleaner {
    private final CsvForm form;
    private final Mode mode;
    private final int cells;
    private String file = "";
    private long block = -1;
    private long line;

    Cleaner(CsvForm form, Mode mode, int cells) {
      this.form = form;
      this.mode = mode;
      this.cells = cells;
    }

    Iterator<Row> clean(Iterator<Row> part) {
      return StreamSupport.stream(
              Spliterators.spliteratorUnknownSize(part, Spliterator.ORDERED), false)
          .filter(this::isData)
          .map(this::numbered)
          .iterator();
    }

    private boolean isData(Row row) {
      if (row.getLong(cells + 1) != block || !row.getString(cells).equals(file)) {
        file = row.getString(cells);
        block = row.getLong(cells + 1);
        line = 0;
      }
      String unparsed = row.getString(cells + 2);
      if (isBlank(row)
          && (unparsed == null || unparsed.chars().noneMatch(Character::isLetterOrDigit))) {
        return false;
      }
      line++;
      if (block == 0 && line <= form.titleRows()) {
        return false;
      }
      if (block == 0 && line == form.titleRows() + 1 && !form.header().isEmpty()) {
        requireSameHeader(row);
        return false;
      }
      if (unparsed != null && mode == Mode.FAILFAST) {
        throw new IllegalArgumentException(
            "%s has a row without the usual %d cells: '%s'. Correct it, or add --read-option"
                    .formatted(
                        fileName(), form.width(), StringUtils.abbreviate(unparsed.strip(), 200))
                + " multiLine=true if a quoted cell spans lines, mode=PERMISSIVE to pad or cut such"
                + " rows, or mode=DROPMALFORMED to drop them.");
      }
      return unparsed == null || mode == Mode.PERMISSIVE;
    }

    private boolean isBlank(Row row) {
      for (int i = 0; i < form.width(); i++) {
        if (!StringUtils.isBlank(row.getString(i))) {
          return false;
        }
      }
      return true;
    }

    private void requireSameHeader(Row row) {
      for (int i = 0; i < Math.min(form.width(), form.header().size()); i++) {
        String name = Objects.toString(row.getString(i), "").strip();
        if (!StringUtils.normalizeSpace(name)
            .equalsIgnoreCase(StringUtils.normalizeSpace(form.header().get(i)))) {
          throw new IllegalArgumentException(
              "%s has '%s' where the first part's header has '%s'. All parts need the same header"
                      .formatted(fileName(), StringUtils.abbreviate(name, 80), form.header().get(i))
                  + " and form; choose files with a pattern, such as 'folder/*.csv'.");
        }
      }
    }

    private Row numbered(Row row) {
      Object[] values = new Object[cells + ORDER.size()];
      for (int i = 0; i < cells; i++) {
        values[i] = StringUtils.stripToNull(row.getString(i));
      }
      values[cells] = file;
      values[cells + 1] = block;
      values[cells + 2] = line;
      return RowFactory.create(values);
    }

    private String fileName() {
      return URI.create(file).getPath();
    }
  }
}
