package io.sparkpwl.internal.cli.input;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The rows of a user's file, and what is known of the columns that are not numeric. */
public record InputTable(String source, Dataset<Row> rows, List<TextColumn> textColumns) {}
