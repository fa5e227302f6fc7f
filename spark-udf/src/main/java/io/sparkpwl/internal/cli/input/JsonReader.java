package io.sparkpwl.internal.cli.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.spark.sql.catalyst.util.QuotingUtils.quoteIdentifier;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.regexp_replace;
import static org.apache.spark.sql.functions.when;
import static org.apache.spark.sql.types.DataTypes.StringType;

import io.sparkpwl.internal.cli.input.columns.ColumnTypes;
import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.columns.TableSurvey;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import io.sparkpwl.internal.cli.input.source.Source;
import io.sparkpwl.internal.cli.input.text.CsvReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/**
 * Reads JSON Lines, or an array of records. Spark parses and types them; strings are then typed as
 * CSV cells are, since JSON has no dates and often quotes its numbers.
 */
final class JsonReader {
  private static final String UNPARSED = "_pwl_unparsed";

  private final Source source;
  private final Overrides overrides;
  private final Consumer<String> warnings;

  JsonReader(Source source, Overrides overrides, Consumer<String> warnings) {
    this.source = source;
    this.overrides = overrides;
    this.warnings = warnings;
  }

  InputTable read(Sample sample, Charset charset) throws IOException {
    if (overrides.get("encoding").isEmpty() && charset.equals(Encodings.WESTERN)) {
      warnings.accept(source.name() + ": " + Encodings.ASSUMED_WESTERN);
    }
    JsonSample start = JsonSample.of(sample.text(charset));
    Dataset<Row> rows =
        withoutNullValue(withoutBadRecords(parse(start, charset), start.spansLines()));
    List<String> found = List.of(rows.columns());
    return typed(
        rows.select(
            Stream.concat(start.keys().stream().filter(found::contains), found.stream())
                .distinct()
                .map(JsonReader::named)
                .toArray(Column[]::new)));
  }

  private Dataset<Row> parse(JsonSample start, Charset charset) throws IOException {
    DataFrameReader reader =
        source
            .spark()
            .read()
            .format("json")
            .options(overrides.forSpark())
            .option("multiLine", start.spansLines())
            .option("columnNameOfCorruptRecord", UNPARSED);
    if (start.spansLines()) {
      JsonEnds.requireOneValueInEachFile(source, charset);
    } else if (charset.equals(UTF_8)) {
      DataFrameReader text = source.spark().read().format("text").options(overrides.forSpark());
      Dataset<Row> lines = source.load(text);
      JsonEnds.requireOneValueInEachLine(source, lines.select("value").as(Encoders.STRING()));
    } else {
      // Spark's JSON reader cannot cut UTF-16 into lines.
      Dataset<String> lines = new CsvReader(source, overrides, warnings).lines(charset);
      JsonEnds.requireOneValueInEachLine(source, lines);
      return reader.option("encoding", UTF_8.name()).json(lines);
    }
    if (!charset.equals(UTF_8)) {
      source.allowAnyEncoding();
      reader.option("encoding", charset.name());
    }
    Dataset<Row> rows = source.load(reader);
    if (source.files().size() == 1) {
      return rows;
    }
    // Spark takes the largest parts first.
    return rows.withColumn("_pwl_line", monotonically_increasing_id())
        .sort(col("_metadata.file_path"), col("_metadata.file_block_start"), col("_pwl_line"))
        .drop("_pwl_line");
  }

  private Dataset<Row> withoutBadRecords(Dataset<Row> rows, boolean documents) {
    if (rows.columns().length == 0) {
      throw new IllegalArgumentException("%s has no record with a key.".formatted(source.name()));
    }
    if (!List.of(rows.columns()).contains(UNPARSED)) {
      return rows;
    }
    if (documents || rows.columns().length == 1) {
      throw new IllegalArgumentException(
          "%s is not valid JSON, or holds something other than records.".formatted(source.name()));
    }
    if (overrides.mode().equals("FAILFAST")) {
      for (Row bad : rows.filter(col(UNPARSED).isNotNull()).takeAsList(1)) {
        throw new IllegalArgumentException(
            "%s has a line that is not a JSON record: '%s'. Correct it, or add --read-option"
                    .formatted(source.name(), StringUtils.abbreviate(bad.getAs(UNPARSED), 200))
                + " mode=DROPMALFORMED to drop such lines.");
      }
    }
    if (overrides.mode().equals("PERMISSIVE")) {
      return rows.drop(UNPARSED);
    }
    // Spark parses only the fields that a query uses, and refuses one that uses only this.
    Dataset<Row> parsed = source.spark().createDataFrame(rows.javaRDD(), rows.schema());
    return parsed.filter(col(UNPARSED).isNull()).drop(UNPARSED);
  }

  /** A {@code nullValue} such as -9999 stands in JSON as a number, not as a string. */
  private Dataset<Row> withoutNullValue(Dataset<Row> rows) {
    String missing = overrides.get("nullValue").orElse("");
    Map<String, Column> numbers = new HashMap<>();
    for (StructField field : rows.schema().fields()) {
      if (field.dataType() instanceof NumericType && NumberUtils.isParsable(missing)) {
        Column number = named(field.name());
        numbers.put(field.name(), when(number.notEqual(Double.valueOf(missing)), number));
      }
    }
    return rows.withColumns(numbers);
  }

  private InputTable typed(Dataset<Row> rows) {
    List<String> strings =
        Arrays.stream(rows.schema().fields())
            .filter(field -> field.dataType().equals(StringType))
            .map(field -> field.name())
            .toList();
    if (strings.isEmpty() || !overrides.flag("inferSchema").orElse(true)) {
      return new InputTable(source.name(), rows, List.of(), List.of(), Map.of());
    }
    Dataset<Row> text = rows.select(strings.stream().map(this::cells).toArray(Column[]::new));
    TableSurvey survey = TableSurvey.of(text, strings.size(), "");
    ColumnTypes types = new ColumnTypes(source.name(), ColumnTypes.JSON, survey, overrides);
    Map<String, Column> converted = new HashMap<>();
    for (int i = 0; i < strings.size(); i++) {
      String name = strings.get(i);
      types
          .convert(name, cells(name), survey.columns().get(i))
          .ifPresent(values -> converted.put(name, values));
    }
    return types.report(rows.withColumns(converted), warnings);
  }

  /** A column's strings as CSV would give them: trimmed, and NULL where missing. */
  private Column cells(String name) {
    Column trimmed = regexp_replace(named(name), "^\\p{javaWhitespace}+|\\p{javaWhitespace}+$", "");
    return when(
        trimmed.notEqual("").and(trimmed.notEqual(overrides.get("nullValue").orElse(""))), trimmed);
  }

  private static Column named(String name) {
    return col(quoteIdentifier(name));
  }
}
