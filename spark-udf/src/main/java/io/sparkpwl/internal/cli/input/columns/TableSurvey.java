package io.sparkpwl.internal.cli.input.columns;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;

/** One pass over every cell, so that no column's type rests on a sample. */
public record TableSurvey(List<ColumnSurvey> columns) implements Serializable {
  public static TableSurvey of(Dataset<Row> rows, int width, String missing) {
    return rows
        .mapPartitions(
            (MapPartitionsFunction<Row, TableSurvey>)
                part -> List.of(ofPart(part, width, missing)).iterator(),
            // As bytes, which any serializer ships without registration.
            Encoders.javaSerialization(TableSurvey.class))
        .collectAsList()
        .stream()
        .reduce(empty(width), TableSurvey::merge);
  }

  public boolean has(Kind kind) {
    return columns.stream().anyMatch(column -> column.has(kind));
  }

  private static TableSurvey empty(int width) {
    return new TableSurvey(Stream.generate(ColumnSurvey::new).limit(width).toList());
  }

  private static TableSurvey ofPart(Iterator<Row> rows, int width, String missing) {
    TableSurvey survey = empty(width);
    while (rows.hasNext()) {
      Row row = rows.next();
      for (int i = 0; i < width; i++) {
        String cell = row.getString(i);
        if (cell != null && !cell.equals(missing)) {
          survey.columns.get(i).add(cell);
        }
      }
    }
    return survey;
  }

  private TableSurvey merge(TableSurvey later) {
    return new TableSurvey(
        IntStream.range(0, columns.size())
            .mapToObj(i -> columns.get(i).merge(later.columns.get(i)))
            .toList());
  }
}
