package io.sparkpwl.internal.cli.input.columns;

import static org.apache.spark.sql.catalyst.util.QuotingUtils.quoteIdentifier;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The rows of a user's file, and what is known of the columns that were left as text or left out.
 *
 * @param textColumns those with a cell that is not a number
 * @param castable those without one: they have only missing cells, or digits that are codes
 * @param leftOut the columns that Spark cannot read, each with its type in the file
 */
public record InputTable(
    String source,
    Dataset<Row> rows,
    List<TextColumn> textColumns,
    List<String> castable,
    Map<String, String> leftOut) {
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
        .filter(column -> isNamed(column, wanted))
        .findFirst()
        // A header that was read as a comment has lost its #.
        .or(() -> all.stream().limit(1).filter(first -> isNamed("# " + first, wanted)).findFirst())
        .orElseThrow(() -> absent(wanted, all));
  }

  /** Throws if this is the name of a column that was left out. */
  public void requireNotLeftOut(String name) {
    leftOut.forEach(
        (column, type) -> {
          if (isNamed(column, name)) {
            throw new IllegalArgumentException(
                "Column `%s` of %s was left out, since Spark cannot read %s. Write the file again"
                        .formatted(column, source, type)
                    + " with that column as a DOUBLE or a string.");
          }
        });
  }

  private static boolean isNamed(String column, String name) {
    return column.equalsIgnoreCase(name) || quoteIdentifier(column).equalsIgnoreCase(name);
  }

  private IllegalArgumentException absent(String name, List<String> all) {
    requireNotLeftOut(name);
    boolean unsplit = all.size() == 1 && all.get(0).contains(" ");
    return new IllegalArgumentException(
        "%s has no column `%s`. Its columns are %s.%s"
            .formatted(
                source,
                name,
                all.stream().collect(Collectors.joining("`, `", "`", "`")),
                unsplit ? " If spaces separate them, add --read-option sep=whitespace." : ""));
  }

  /**
   * The rows, in which these columns are numbers or times; or an error with a cell that is not one.
   */
  public Dataset<Row> withNumbers(List<String> names) {
    Dataset<Row> numeric = rows;
    for (String name : names) {
      for (TextColumn text : textColumns) {
        if (text.name().equals(name)) {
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
