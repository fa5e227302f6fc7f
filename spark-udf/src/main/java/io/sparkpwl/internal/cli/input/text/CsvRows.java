package io.sparkpwl.internal.cli.input.text;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.StringType;

import io.sparkpwl.internal.cli.input.source.Source;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * The data rows of text files, as text. Spark parses every row, and a {@link RowCleaner} drops each
 * file's comments, title, header, footer and blank rows, which Spark has no options for.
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

  /** The part of a file that one task reads. */
  record Block(String file, long start) implements Serializable {}

  /**
   * How a block ends: with {@code skipped} rows taken for a footer, the first being the example.
   */
  record Tail(Block block, boolean hasData, int skipped, String example, @Nullable Doubt doubt)
      implements Serializable {}

  /** A row that was kept though it may start the footer, which would then have this many rows. */
  record Doubt(String row, int footerRows) implements Serializable {}

  final Dataset<Row> rows;
  final List<String> folderKeys;
  private final Footer footer;
  private final CollectionAccumulator<Tail> tails;

  /** A task cannot know that its block is the last with data, so the limits say where it is not. */
  CsvRows(Source source, CsvForm form, Mode mode, Map<Block, Integer> footerLimits) {
    footer = form.footer();
    CollectionAccumulator<Tail> reported = source.spark().sparkContext().collectionAccumulator();
    tails = reported;
    Dataset<Row> parsed =
        source.load(
            source
                .spark()
                .read()
                .format("csv")
                .options(form.options())
                .option("columnPruning", false)
                .option("columnNameOfCorruptRecord", UNPARSED)
                .schema(textSchema(parsedCells(form)).add(UNPARSED, StringType)));
    folderKeys = Arrays.stream(parsed.columns()).skip(parsedCells(form) + 1L).toList();

    List<Column> inputs = new ArrayList<>();
    IntStream.range(0, parsedCells(form)).forEach(i -> inputs.add(col(cellName(i))));
    folderKeys.forEach(key -> inputs.add(col(QuotingUtils.quoteIdentifier(key)).cast(StringType)));
    int keys = folderKeys.size();
    inputs.addAll(List.of(col("_metadata.file_path"), col("_metadata.file_block_start")));
    inputs.add(col(UNPARSED));
    StructType schema =
        textSchema(form.width() + keys)
            .add(ORDER.get(0), StringType)
            .add(ORDER.get(1), LongType)
            .add(ORDER.get(2), LongType);
    rows =
        parsed
            .select(inputs.toArray(Column[]::new))
            .mapPartitions(
                (MapPartitionsFunction<Row, Row>)
                    part -> new RowCleaner(part, form, mode, keys, footerLimits, reported::add),
                Encoders.row(schema));
  }

  /** Once the rows have been read: the blocks that had a footer, in order. */
  List<Tail> footers() {
    return tailsInOrder().stream().filter(tail -> tail.skipped() > 0).toList();
  }

  /** Once the rows have been read: the first doubt about a file's last rows of data. */
  Optional<Doubt> doubt() {
    Map<String, Tail> lastByFile = new LinkedHashMap<>();
    tailsInOrder().stream().filter(Tail::hasData).forEach(t -> lastByFile.put(t.block().file(), t));
    return lastByFile.values().stream().map(Tail::doubt).filter(Objects::nonNull).findFirst();
  }

  /** Once the rows have been read: the blocks that skipped more than their file's footer. */
  Map<Block, Integer> footerLimits() {
    Map<Block, Integer> limits = new HashMap<>();
    Map<String, Integer> leftByFile = new HashMap<>();
    List<Tail> all = tailsInOrder();
    for (int i = all.size() - 1; i >= 0; i--) {
      Tail tail = all.get(i);
      int left = leftByFile.getOrDefault(tail.block().file(), footer.window());
      if (tail.skipped() > left) {
        limits.put(tail.block(), left);
      }
      leftByFile.put(tail.block().file(), tail.hasData() ? 0 : Math.max(0, left - tail.skipped()));
    }
    return limits;
  }

  private List<Tail> tailsInOrder() {
    return tails.value().stream()
        .distinct() // A task may run twice.
        .sorted(
            Comparator.comparing(
                Tail::block, Comparator.comparing(Block::file).thenComparingLong(Block::start)))
        .toList();
  }

  /** The cells that Spark's parser gives for a row. */
  static int parsedCells(CsvForm form) {
    return form.alignment() == null ? form.width() : 1;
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
}
