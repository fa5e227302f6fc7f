package io.sparkpwl.internal.cli.input;

import static org.apache.spark.sql.catalyst.util.QuotingUtils.quoteIdentifier;
import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.columns.TextColumn;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Reads Parquet. One column of a type that Spark lacks makes it refuse the file, so such a file is
 * read under a schema of bare integers and bytes, from which each {@link ParquetLeaf} is restored.
 */
final class ParquetReader {
  private final Source source;
  private final Overrides overrides;
  private final Consumer<String> warnings;
  private final ParquetToSparkSchemaConverter converter;

  ParquetReader(Source source, Overrides overrides, Consumer<String> warnings) {
    this.source = source;
    this.overrides = overrides;
    this.warnings = warnings;
    converter = new ParquetToSparkSchemaConverter(source.spark().sessionState().conf());
  }

  InputTable read(boolean inOrder) throws IOException {
    DataFrameReader reader = source.spark().read().format("parquet").options(overrides.forSpark());
    // Not every part, of which there may be thousands. A change of writer shows at the ends.
    List<Path> files = source.files();
    List<Type> atEnds = new ArrayList<>(fieldsOf(files.get(0)));
    if (files.size() > 1) {
      atEnds.addAll(fieldsOf(files.get(files.size() - 1)));
    }
    if (atEnds.stream().allMatch(field -> forSpark(field).isPresent())) {
      return new InputTable(source.name(), load(reader, inOrder), List.of(), List.of(), Map.of());
    }

    StructType schema = new StructType();
    Map<String, String> leftOut = new LinkedHashMap<>();
    Map<String, Column> restored = new HashMap<>();
    Map<String, Set<String>> namesByOutcome = new LinkedHashMap<>();
    List<Type> fields = fieldsOfAllParts();
    for (Type field : fields) {
      String name = field.getName();
      Optional<StructField> asItIs = forSpark(field);
      Optional<StructField> readable = asItIs.or(() -> forSpark(bare(field)));
      if (readable.isEmpty()) {
        leftOut.put(name, describe(field));
        warn("left out column `%s`, since Spark cannot read %s.".formatted(name, describe(field)));
        continue;
      }
      schema = schema.add(readable.get());
      if (asItIs.isEmpty()) {
        List<PrimitiveType> leaves = leaves(field);
        Column stored = col(quoteIdentifier(name));
        restored.put(name, restorer(readable.get().dataType(), leaves.iterator()).apply(stored));
        leaves.stream()
            .flatMap(leaf -> ParquetLeaf.of(leaf).stream())
            .map(leaf -> namesByOutcome.computeIfAbsent(leaf.outcome(), k -> new LinkedHashSet<>()))
            .forEach(names -> names.add(name));
      }
    }
    namesByOutcome.forEach(
        (outcome, names) ->
            warn("read %s, in `%s`.".formatted(outcome, String.join("`, `", names))));
    Dataset<Row> rows = load(reader.schema(schema), inOrder).withColumns(restored);
    List<TextColumn> asText =
        fields.stream()
            .filter(field -> restored.containsKey(field.getName()))
            .filter(field -> rows.schema().apply(field.getName()).dataType() instanceof StringType)
            .map(this::asText)
            .toList();
    return new InputTable(source.name(), rows, asText, List.of(), leftOut);
  }

  private TextColumn asText(Type field) {
    return new TextColumn(
        field.getName(),
        "Column `%s` of %s is of the type %s, which is read as text."
            .formatted(field.getName(), source.name(), describe(field)),
        "Make a number of it in a query, as with substr.",
        TextColumn.Content.WORDS);
  }

  private Dataset<Row> load(DataFrameReader reader, boolean inOrder) {
    Dataset<Row> rows = source.load(reader);
    // Spark takes the largest parts first.
    return inOrder && source.files().size() > 1
        ? rows.sort(col("_metadata.file_path"), col("_metadata.row_index"))
        : rows;
  }

  private List<Type> fieldsOf(Path file) throws IOException {
    HadoopInputFile input = HadoopInputFile.fromPath(file, source.hadoop());
    if (input.getLength() == 0) {
      return List.of();
    }
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            input,
            HadoopReadOptions.builder(source.hadoop())
                .withMetadataFilter(ParquetMetadataConverter.SKIP_ROW_GROUPS)
                .build())) {
      return reader.getFileMetaData().getSchema().getFields();
    } catch (IOException | RuntimeException e) {
      if (overrides
          .flag("ignoreCorruptFiles")
          .orElse(source.spark().sessionState().conf().ignoreCorruptFiles())) {
        return List.of();
      }
      throw new IOException(
          "Cannot read %s as Parquet. It is cut short or damaged, or has a type that is newer than"
                  .formatted(source.nameOf(file))
              + " this Spark, as float16 is for Spark 3.5.",
          e);
    }
  }

  /** Spark does not check bare values, so microseconds in one part would pass for nanoseconds. */
  private List<Type> fieldsOfAllParts() throws IOException {
    Map<String, Type> fields = new LinkedHashMap<>();
    for (Path file : source.files()) {
      for (Type field : fieldsOf(file)) {
        Type earlier = fields.putIfAbsent(field.getName(), field);
        if (earlier != null
            && !describe(earlier).equals(describe(field))
            && (forSpark(earlier).isEmpty() || forSpark(field).isEmpty())) {
          throw new IllegalArgumentException(
              "Column `%s` is %s in %s, but %s in an earlier part. Read them as separate tables."
                  .formatted(
                      field.getName(), describe(field), source.nameOf(file), describe(earlier)));
        }
      }
    }
    return List.copyOf(fields.values());
  }

  private Optional<StructField> forSpark(Type field) {
    try {
      return Optional.of(converter.convert(new MessageType("row", field)).fields()[0]);
    } catch (Exception failure) { // Spark throws checked exceptions undeclared.
      if (failure instanceof AnalysisException || failure instanceof ArithmeticException) {
        return Optional.empty();
      }
      throw failure;
    }
  }

  private static Type bare(Type field) {
    if (!field.isPrimitive()) {
      List<Type> children = field.asGroupType().getFields();
      return field.asGroupType().withNewFields(children.stream().map(ParquetReader::bare).toList());
    }
    PrimitiveType leaf = field.asPrimitiveType();
    return ParquetLeaf.of(leaf).isEmpty()
        ? leaf
        : new PrimitiveType(
            leaf.getRepetition(),
            leaf.getPrimitiveTypeName(),
            leaf.getTypeLength(),
            leaf.getName());
  }

  /** Spark's type has the same leaves as Parquet's, in the same order. */
  private static UnaryOperator<Column> restorer(DataType type, Iterator<PrimitiveType> leaves) {
    if (type instanceof ArrayType array) {
      UnaryOperator<Column> element = restorer(array.elementType(), leaves);
      return list -> functions.transform(list, (Column item) -> element.apply(item));
    }
    if (type instanceof MapType map) {
      UnaryOperator<Column> key = restorer(map.keyType(), leaves);
      UnaryOperator<Column> value = restorer(map.valueType(), leaves);
      return entries ->
          functions.transform_values(
              functions.transform_keys(entries, (k, v) -> key.apply(k)), (k, v) -> value.apply(v));
    }
    if (type instanceof StructType struct) {
      String[] names = struct.fieldNames();
      List<UnaryOperator<Column>> fields = new ArrayList<>();
      Arrays.stream(struct.fields()).forEach(f -> fields.add(restorer(f.dataType(), leaves)));
      return row ->
          functions.when(
              row.isNotNull(),
              functions.struct(
                  IntStream.range(0, names.length)
                      .mapToObj(i -> fields.get(i).apply(row.getField(names[i])).as(names[i]))
                      .toArray(Column[]::new)));
    }
    return ParquetLeaf.of(leaves.next()).map(ParquetLeaf::restore).orElse(UnaryOperator.identity());
  }

  private static List<PrimitiveType> leaves(Type field) {
    return field.isPrimitive()
        ? List.of(field.asPrimitiveType())
        : field.asGroupType().getFields().stream()
            .flatMap(child -> leaves(child).stream())
            .toList();
  }

  private static String describe(Type field) {
    return StringUtils.join(
        leaves(field).stream()
            .map(
                leaf ->
                    Objects.toString(
                        leaf.getLogicalTypeAnnotation(), leaf.getPrimitiveTypeName().name()))
            .toList(),
        " with ");
  }

  private void warn(String message) {
    warnings.accept(source.name() + ": " + message);
  }
}
