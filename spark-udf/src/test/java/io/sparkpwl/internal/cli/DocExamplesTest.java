package io.sparkpwl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the SQL, Java and command-line examples of the README and the docs. */
@Slow
class DocExamplesTest {
  private static final Path ROOT = Path.of(System.getProperty("pwl.root"));

  /** The names that the examples give to files, which are moved to a temporary folder. */
  private static final String FILE = "(\\w+\\.(csv|pwl|parquet|png)|model)";

  private static final String JAVA_FRAME =
      """
      import static org.apache.spark.sql.functions.*;
      import io.sparkpwl.*;
      import io.sparkpwl.design.*;
      import io.sparkpwl.ml.*;
      import io.sparkpwl.table.*;
      import org.apache.spark.sql.*;
      public class Example {
        public static void run(SparkSession spark) throws Exception {
      %s
        }
      }
      """;

  @TempDir Path folder;

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(ROOT.resolve("README.md")),
              docs.filter(page -> page.toString().endsWith(".md")).sorted())
          .toList();
    }
  }

  private static List<String> blocks(Path page, String language) throws IOException {
    return groups("(?s)```" + language + "\n(.*?)```", Files.readString(page));
  }

  private static List<String> groups(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  @Test
  void sqlRuns() throws IOException {
    Files.write(folder.resolve("mine.pwl"), Table.uniform(0, 1, new double[] {0, 1}).toBytes());
    int statements = 0;
    for (Path page : pages()) {
      for (String block : blocks(page, "sql")) {
        SparkSession spark = TestSpark.newSession();
        for (String statement :
            block.replace("/tables/", folder + "/").strip().split(";(\n|$)", 0)) {
          assertThat(spark.sql(statement).collectAsList().isEmpty())
              .as(statement)
              .isEqualTo(statement.strip().startsWith("CREATE"));
          statements++;
        }
      }
    }
    assertThat(statements).isPositive();
  }

  @Test
  void commandsRun() throws IOException {
    Random random = new Random(1);
    String quakes =
        IntStream.range(0, 50)
            .mapToObj(i -> i / 9.0 + "," + random.nextGaussian() + "," + random.nextGaussian())
            .collect(Collectors.joining("\n", "mag,longitude,latitude\n", "\n"));
    List<String> commands = new ArrayList<>();
    for (Path page : pages()) {
      Path files = Files.createDirectory(folder.resolve(page.getFileName().toString()));
      Files.writeString(files.resolve("quakes.csv"), quakes);
      Files.writeString(files.resolve("new.csv"), quakes);
      for (String block : blocks(page, "sh")) {
        for (String command : groups("(?m)^\\./pwl ((sql|design|kde) .*)$", block)) {
          Stream<String> words =
              groups("(\"[^\"]*\"|\\S+)", command).stream()
                  .map(word -> word.replaceAll("(^|(?<==))" + FILE + "$", inFolder(files, "$0")))
                  .map(word -> word.replace("\"", ""));
          Run.pwl(words.toArray()).result();
          commands.add(command);
        }
      }
    }
    assertThat(commands).isNotEmpty();
  }

  @Test
  void javaCompilesAndRuns() throws IOException, ReflectiveOperationException {
    List<Path> ran = new ArrayList<>();
    for (Path page : pages()) {
      String code = String.join("\n", blocks(page, "java"));
      if (!code.isEmpty()) {
        Path classes = Files.createDirectory(folder.resolve(page.getFileName().toString()));
        compileAndRun(
            code.replaceAll("\"" + FILE + "\"", '"' + inFolder(classes, "$1") + '"'), classes);
        ran.add(page);
      }
    }
    assertThat(ran).isNotEmpty();
  }

  private void compileAndRun(String code, Path classes)
      throws IOException, ReflectiveOperationException {
    Path source = Files.writeString(classes.resolve("Example.java"), JAVA_FRAME.formatted(code));
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, errors, "-proc:none", source.toString());
    assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
      loader
          .loadClass("Example")
          .getMethod("run", SparkSession.class)
          .invoke(null, TestSpark.newSession());
    }
  }

  @Test
  void linksLeadSomewhere() throws IOException {
    for (Path page : pages()) {
      for (String link : groups("\\]\\((?!http)([^)]+)", Files.readString(page))) {
        List<String> parts = List.of(link.split("#", 2));
        Path target = parts.get(0).isEmpty() ? page : page.resolveSibling(parts.get(0));
        assertThat(target).as("a link in %s", page).exists();
        if (parts.size() == 2) {
          assertThat(anchors(target)).as("%s in %s", link, page).contains(parts.get(1));
        }
      }
    }
  }

  /** As GitHub makes them from headings. */
  private static List<String> anchors(Path page) throws IOException {
    return groups("(?m)^#+ (.*)$", Files.readString(page)).stream()
        .map(heading -> heading.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d_ -]", ""))
        .map(words -> words.replace(' ', '-'))
        .toList();
  }

  private static String inFolder(Path folder, String replacement) {
    return Matcher.quoteReplacement(folder + "/") + replacement;
  }
}
