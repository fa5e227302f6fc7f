package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.catalyst.util.QuotingUtils.quoteIdentifier;

import io.sparkpwl.internal.model.ColumnKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The rows of a user's file, and what is known of its CSV columns that were left as text.
 *
 * @param textColumns those with a cell that is not a number
 * @param castable those without one: they have only missing cells, or digits that are codes
 */
public record InputTable(
    String source, Dataset<Row> rows, List<TextColumn> textColumns, List<String> castable) {
  /** The columns in a comma-separated list. A name may itself hold commas if it stands alone. */
  public List<String> columns(String list) {
    return Arrays.asList(rows.columns()).contains(list)
        ? List.of(list)
        : Arrays.stream(list.split(",", -1)).map(this::column).toList();
  }

  /** The file's spelling of a name that is given in any letter case, with or without backticks. */
  public String column(String name) {
    List<String> all = List.of(rows.columns());
    if (all.contains(name)) {
      return name;
    }
    String wanted = name.strip();
    return all.stream()
        .filter(c -> c.equalsIgnoreCase(wanted) || quoteIdentifier(c).equalsIgnoreCase(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "%s has no column `%s`. Its columns are %s."
                        .formatted(
                            source,
                            name,
                            all.stream().collect(Collectors.joining("`, `", "`", "`")))));
  }

  /**
   * The rows, in which these columns are numbers or times; or an error with a cell that is not one.
   */
  public Dataset<Row> withNumbers(List<String> names) {
    Dataset<Row> numeric = rows;
    for (String name : names) {
      for (TextColumn text : textColumns) {
        if (text.name().equals(name) && !ColumnKind.isTime(rows.schema().apply(name).dataType())) {
          throw text.refusal();
        }
      }
      if (castable.contains(name)) {
        numeric = numeric.withColumn(name, numeric.col(quoteIdentifier(name)).cast("double"));
      }
    }
    return numeric;
  }
}
