package io.sparkpwl.internal.cli.input.source;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Where a table is.
 *
 * @param name the path as the user gave it
 * @param roots the files or folders that it stands for
 * @param files the files in those, by name
 */
public record Source(
    SparkSession spark, Configuration hadoop, String name, List<String> roots, List<Path> files) {
  /** What messages call one of the files. */
  public String nameOf(Path file) {
    return files.size() == 1 ? name : file.toUri().getPath();
  }

  /** One of the files, decompressed. */
  public InputStream open(Path file) throws IOException {
    CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(file);
    InputStream stored = file.getFileSystem(hadoop).open(file);
    try {
      return codec == null ? stored : codec.createInputStream(stored);
    } catch (IOException | RuntimeException e) {
      stored.close();
      throw e;
    }
  }

  /** Spark 4 otherwise takes only seven. */
  public void allowAnyEncoding() {
    spark.conf().set("spark.sql.legacy.javaCharsets", true);
  }

  public Dataset<Row> load(DataFrameReader reader) {
    // Patterns are already expanded, so a bracket in a path is just a bracket.
    return reader.option("__globPaths__", false).load(roots.toArray(String[]::new));
  }
}
