package io.sparkpwl.internal.cli.input.columns;

import io.sparkpwl.internal.cli.input.columns.ColumnSurvey.Kind;
import io.sparkpwl.internal.cli.input.columns.TextColumn.Content;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What typing a table's columns leaves to tell: guesses at once, and refusals upon use. */
final class Findings {
  private static final int MAX_NAMES = 20;

  /** One warning for all the columns of which the same is true. */
  private record Guess(String message, List<String> alsoIn) {}

  private final String source;
  private final Map<String, Guess> guesses = new LinkedHashMap<>();
  private final List<TextColumn> textColumns = new ArrayList<>();
  private final List<String> castable = new ArrayList<>();

  Findings(String source) {
    this.source = source;
  }

  void guessed(String topic, String name, String message) {
    Guess earlier = guesses.putIfAbsent(topic, new Guess(message, new ArrayList<>()));
    if (earlier != null) {
      earlier.alsoIn().add("`" + name + "`");
    }
  }

  TextColumn refusal(String name, String problem, String remedy, Content content) {
    return new TextColumn(
        name, "Column `%s` of %s %s.".formatted(name, source, problem), remedy, content);
  }

  void leftAsText(TextColumn column) {
    textColumns.add(column);
  }

  /** Notes a column that is text because of its cells of one kind. */
  void stray(String name, ColumnSurvey survey, Kind stray, String expected, Content content) {
    long strays = survey.count(stray);
    String cell = survey.example(stray);
    leftAsText(
        refusal(
            name,
            "has '%s', which is not %s%s"
                .formatted(
                    cell, expected, strays == 1 ? "" : " (%d cells are not)".formatted(strays)),
            "Correct the file or, if that value means missing, add --read-option nullValue=VALUE.",
            2 * strays <= survey.count(Kind.PRESENT) ? content : Content.WORDS));
  }

  /** Notes a column that is left as text though a cast to a number would succeed. */
  void castable(String name) {
    castable.add(name);
  }

  InputTable report(Dataset<Row> rows, Consumer<String> warnings) {
    for (Guess guess : guesses.values()) {
      List<String> others = guess.alsoIn();
      String names =
          others.size() <= MAX_NAMES
              ? String.join(", ", others)
              : "%s and %d more"
                  .formatted(
                      String.join(", ", others.subList(0, MAX_NAMES)), others.size() - MAX_NAMES);
      warnings.accept(
          source + ": " + guess.message() + (others.isEmpty() ? "" : " Likewise " + names + "."));
    }
    return new InputTable(source, rows, List.copyOf(textColumns), List.copyOf(castable), Map.of());
  }
}
