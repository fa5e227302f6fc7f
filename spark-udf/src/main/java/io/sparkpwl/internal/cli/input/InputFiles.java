package io.sparkpwl.internal.cli.input;

import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.input.source.Encodings;
import io.sparkpwl.internal.cli.input.source.Overrides;
import io.sparkpwl.internal.cli.input.source.Sample;
import io.sparkpwl.internal.cli.input.source.Source;
import io.sparkpwl.internal.cli.input.text.CsvReader;
import io.sparkpwl.internal.cli.paths.UserPaths;
import io.sparkpwl.table.Table;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Opens the files that a user names, whatever their format and form. */
public final class InputFiles {
  /** Twice the size of the largest saved table. */
  private static final int MAX_BOUND_BYTES = 32 * Table.MAX_SEGMENTS;

  private final SparkSession spark;
  private final Configuration hadoop;
  private final Overrides overrides;
  private final Consumer<String> warnings;

  public InputFiles(SparkSession spark, Map<String, String> options, Consumer<String> warnings) {
    this.spark = spark;
    this.hadoop = spark.sessionState().newHadoopConf();
    this.overrides = new Overrides(options);
    this.warnings = warnings;
  }

  /** The table in a file, a folder of parts or the files that match a pattern. */
  public InputTable read(String path) throws IOException {
    return read(path, false);
  }

  /** As {@link #read}, and rows are sure to be in the order of the files, taken by name. */
  public InputTable readInOrder(String path) throws IOException {
    return read(path, true);
  }

  /** The whole of a small file. */
  public byte[] readBytes(String path) throws IOException {
    Path file = UserPaths.parse(path);
    FileSystem files = file.getFileSystem(hadoop);
    if (!files.exists(file) || files.getFileStatus(file).isDirectory()) {
      throw new IllegalArgumentException("There is no file at %s.".formatted(path));
    }
    if (files.getFileStatus(file).getLen() > MAX_BOUND_BYTES) {
      throw new IllegalArgumentException("%s is too large to be a saved table.".formatted(path));
    }
    try (InputStream in = files.open(file)) {
      return in.readAllBytes();
    }
  }

  private InputTable read(String path, boolean inOrder) throws IOException {
    Source source = locate(path);
    Sample sample = Sample.ofFirstWithData(source);
    if (sample.isParquet()) {
      return new ParquetReader(source, overrides, warnings).read(inOrder);
    }
    Charset charset = Encodings.of(sample, overrides);
    return JsonSample.isJson(sample.name(), sample.text(charset)) && overrides.get("sep").isEmpty()
        ? new JsonReader(source, overrides, warnings).read(sample, charset)
        : new CsvReader(source, overrides, warnings).read(sample, charset);
  }

  private Source locate(String path) throws IOException {
    Path given = UserPaths.parse(path);
    FileSystem files = given.getFileSystem(hadoop);
    // A name that exists is no pattern, whatever brackets it has.
    FileStatus[] matches =
        files.exists(given)
            ? new FileStatus[] {files.getFileStatus(given)}
            : files.globStatus(given);
    if (matches == null || matches.length == 0) {
      throw new IllegalArgumentException("%s does not exist.".formatted(path));
    }
    List<String> roots = Arrays.stream(matches).map(match -> match.getPath().toString()).toList();

    // Spark's own listing, so that the sample comes from a file that Spark will read.
    String[] listed =
        new Source(spark, hadoop, path, roots, List.of())
            .load(spark.read().format("binaryFile").options(overrides.forSpark()))
            .inputFiles();
    if (listed.length == 0) {
      throw new IllegalArgumentException(
          "%s has no file to read. Spark skips names that start with _ or . and,".formatted(path)
              + " without --read-option recursiveFileLookup=true, files in subfolders.");
    }
    List<Path> parts =
        Arrays.stream(listed).sorted().map(uri -> new Path(URI.create(uri))).toList();
    return new Source(spark, hadoop, path, roots, parts);
  }
}
