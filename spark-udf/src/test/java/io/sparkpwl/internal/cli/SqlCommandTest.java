package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlCommandTest {
  private static final String FAILS_LATE =
      "SELECT if(id < 9, id, raise_error('row nine')) AS x FROM range(0, 10, 1, 2)";

  @TempDir Path folder;

  @Test
  void printsATableAndSaysWhenItIsCut() {
    Run run =
        pwl(
            "sql",
            "SELECT id * 50 AS n, nullif(repeat('ab', id), '') AS s FROM range(9)",
            "--max-rows=3");
    assertThat(run.result())
        .isEqualTo(
            """
              n  s
            ---  ----
              0  NULL
             50  ab
            100  abab
            """);
    assertThat(run.err()).contains("first 3 rows");
  }

  @Test
  void printsEveryDigitAndEveryTypeAsCsv() {
    String query =
        "SELECT 0.1d + 0.2d AS x, '' AS x, NULL AS `a,b`, X'0aff' AS b, struct(1 AS k) AS s"
            + " FROM range(1)";
    assertThat(pwl("sql", query, "--format", "csv").result())
        .isEqualTo("x,x,\"a,b\",b,s\n0.30000000000000004,\"\",,0AFF,\"{\"\"k\"\":1}\"\n");
  }

  @Test
  void givesOneMessageForAMistake() {
    pwl("sql", "SELEC 1").failsWith("Syntax error");
    pwl("sql", "SELECT y FROM range(1)").failsWith("`y`", "`id`");
    pwl("sql", "SELECT 1", "--table", "t=" + folder.resolve("no.csv"))
        .failsWith("no.csv does not exist");
    pwl("sql", "SELECT 1", "--table", "t=" + folder).failsWith("no file to read");
    pwl("sql", "SELECT 1", "--table", "t").failsWith("NAME=PATH");
    pwl("sql", "SELECT 1", "--table", "t=at 10:00.csv").failsWith("colon");
    pwl("sql", "SELECT 1", "--output", "/dev/null").failsWith("device");
    pwl("sql", "SELECT 1", "--fromat", "csv").failsWith("--fromat");
    pwl("sql", FAILS_LATE, "--format", "csv").failsWith("row nine");
  }

  @Test
  void replacesAFileOnlyWhenAskedAndOnlyOnSuccess() throws IOException {
    Path file = folder.resolve("out.csv");
    assertThat(pwl("sql", "SELECT 1 AS x FROM range(1)", "--output", file).result()).isEmpty();
    pwl("sql", "SELECT 2 AS x FROM range(1)", "--output", file).failsWith("out.csv", "--overwrite");
    pwl("sql", FAILS_LATE, "--output", file, "--overwrite").failsWith("row nine");
    assertThat(file).hasContent("x\n1\n");

    pwl("sql", "SELECT x + 1 AS x FROM t", "--table", "t=" + file, "--output", file, "--overwrite")
        .result();
    assertThat(file).hasContent("x\n2\n");
    assertThat(entries()).containsExactly(file);
  }

  @Test
  void replacesParquetOnlyWhenAskedAndOnlyOnSuccess() throws IOException {
    Path parts = folder.resolve("my [out].parquet");
    pwl("sql", "SELECT 1 AS x FROM range(1)", "--output", parts).result();
    pwl("sql", "SELECT 5 AS x FROM range(1)", "--output", parts).failsWith("--overwrite");
    pwl("sql", FAILS_LATE, "--output", parts, "--overwrite").failsWith("row nine");
    pwl(
            "sql",
            "SELECT x + 1 AS x FROM t",
            "--table",
            "t=" + parts,
            "--output",
            parts,
            "--overwrite")
        .result();
    assertThat(pwl("sql", "TABLE t", "--table", "t=" + parts, "--format=csv").result())
        .isEqualTo("x\n2\n");
    assertThat(entries()).containsExactly(parts);
  }

  @Test
  void neverReplacesSomeoneElsesFolder() throws IOException {
    Path thesis = Files.writeString(folder.resolve("thesis.tex"), "years of work");
    pwl("sql", "SELECT 1 AS x FROM range(1)", "--format=parquet", "--output", folder, "--overwrite")
        .failsWith("not an earlier output");
    assertThat(entries()).containsExactly(thesis);
  }

  private List<Path> entries() throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    }
  }
}
