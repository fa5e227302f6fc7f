package io.sparkpwl.internal.cli.input.source;

import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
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

  /** Spark 4 otherwise takes only seven. */
  public void allowAnyEncoding() {
    spark.conf().set("spark.sql.legacy.javaCharsets", true);
  }

  public Dataset<Row> load(DataFrameReader reader) {
    // Patterns are already expanded, so a bracket in a path is just a bracket.
    return reader.option("__globPaths__", false).load(roots.toArray(String[]::new));
  }
}
