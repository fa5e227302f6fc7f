package io.sparkpwl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Text and JSON files as publishers and tools write them, through the commands. */
@Slow
class PublishedFormsTest {
  @TempDir Path folder;

  @Test
  void fitsAlignedTextInUtf16() throws IOException {
    String text =
        """
        # gauges, "three" of them
               site     v
        1 far north $1.50
        2     south $2.25
        # one more
        3      east $4.00

        Rows exported: 3
        """;
    Path file = Files.writeString(folder.resolve("a.txt"), text.replace("\n", "\r\n"), UTF_16);
    Run run = Run.pwl("kde", "--train", file, "--columns=v", "--bandwidth=1", "--format=csv");
    assertThat(run.result()).startsWith("_c0,site,v,density,log_density\n1,far north,1.5,");
    double sum = 1 + Math.exp(-0.75 * 0.75 / 2) + Math.exp(-2.5 * 2.5 / 2);
    assertThat(run.lastColumn()).hasSize(3);
    assertThat(run.lastColumn().get(0))
        .isCloseTo(Math.log(sum / 3 / Math.sqrt(2 * Math.PI)), within(1e-4));
    assertThat(run.err()).contains("comments", "`_c0`", "'Rows exported: 3'", "sign $");
  }

  @Test
  void fitsAColumnByTheNameThatItsCommentSpells() throws IOException {
    Path file = write("a.csv", "# Items,v\n7,2\n");
    Run run = Run.pwl("kde", "--train", file, "--columns=# Items", "--bandwidth=1", "--format=csv");
    assertThat(run.result()).contains("\n7,2,0.3989");
  }

  @Test
  void readsPartsWithTheirOwnCommentsAndFooters() throws IOException {
    gzip("a.csv.gz", "# one\n# site,v\nnorth,1\nSource: us\n");
    gzip("b.csv.gz", "# one\n# two\n# site,v\nsouth,-99.99\n#N/A,3\nSource: them\n");
    Run run = sql("SELECT * FROM t", folder);
    assertThat(run.result()).isEqualTo("site,v\nnorth,1.0\nsouth,-99.99\n#N/A,3.0\n");
    assertThat(run.err()).contains("2 row(s) of notes", "nullValue=-99.99");
    gzip("c.csv.gz", "# v,site\n4,east\n");
    sql("SELECT * FROM t", folder).failsWith("c.csv.gz", "same header");
  }

  @Test
  void takesAFooterOnlyFromTheEndOfAFile() throws IOException {
    // Blocks of 30 bytes end on the note in the middle, and inside the footer.
    Path file =
        write(
            "a.csv",
            "site,v\nnorth,1\nNote: still a site,\nsouth,2\neast,4\nSource: a long name\nNote: more\n");
    Object[] blocks = {"--conf", "spark.sql.files.maxPartitionBytes=30"};
    String query = "SELECT count(*), sum(v) FROM t";
    assertThat(sql(query, file, blocks).result()).endsWith("\n4,7\n");
    assertThat(sql(query, file, blocks, "--read-option=skipFooter=3").result()).endsWith("\n3,3\n");
    sql(query, file, "--read-option=skipFooter=0").failsWith("'Source: a long name'");
  }

  @Test
  void pointsOutLastRowsThatMayBeAFooter() throws IOException {
    gzip("a.csv.gz", "site,v\nnorth,1\nTotal,1\nRows exported,1\nSource: us\n");
    gzip("b.csv.gz", "site,v\nsouth,2\nTotal,2\nRows exported,1\nSource: us\n");
    assertThat(sql("SELECT sum(v) FROM t", folder).err()).contains("'Total'", "skipFooter=3");
    Run run = sql("SELECT sum(v) FROM t", folder, "--read-option=skipFooter=3");
    assertThat(run.result()).endsWith("\n3\n");
    assertThat(run.err()).isEmpty();
  }

  @Test
  void readsWhatPsqlPrints() throws IOException {
    Path file = write("a.txt", " site  |  v\n-------+-----\n north | 1.5\n east  |\n(2 rows)\n\n");
    assertThat(sql("SELECT * FROM t", file).result()).isEqualTo("site,v\nnorth,1.5\neast,\n");
  }

  @Test
  void saysWhenAColumnOverrulesTheGivenDateOrder() throws IOException {
    Path file = write("a.csv", "day\n01/02/2024\n03/13/2024\n");
    Run run = sql("SELECT min(day) FROM t", file, "--read-option=dateOrder=dmy");
    assertThat(run.result()).endsWith("\n2024-01-02\n");
    assertThat(run.err()).contains("`day` as MDY", "'03/13/2024'");
  }

  @Test
  void readsAmountsAndMarkersAndRefusesTheUnclearOnlyWhenUsed() throws IOException {
    Path file =
        write(
            "a.csv",
            """
            usd;share;eur;gap;mixed;half;unsure;two;loss
            $1,234.50;1,5 %;12 €;***;$1;5%;1.234 €;1;(5)
            -$5;2 %;1 234,5 €;-.5;€2;0.5;2 €;*;1
            ($5.00);0;-;***;$3;1%;3 €;**;2
            """);
    Run run = sql("SELECT * FROM t", file);
    assertThat(run.result().lines().skip(1))
        .containsExactly(
            "1234.5,1.5,12.0,,$1,5%,1.234 €,1,(5)",
            "-5.0,2.0,1234.5,-0.5,€2,0.5,2 €,*,1", "-5.0,0.0,,,$3,1%,3 €,**,2");
    assertThat(run.err())
        .contains("'1,5 %' is 1.5", "'***' in column `gap`", "mixes '$' with '€'", "mixes '%'")
        .contains("decimal=", "negatives=parentheses", "both '*' and '**'");
    Run.pwl("kde", "--train", file, "--columns=mixed").failsWith("`mixed`", "'€'");
    Object[] remedies = {
      "--read-option=decimal=,", "--read-option=nullValue=*", "--read-option=negatives=parentheses"
    };
    assertThat(sql("SELECT sum(unsure), sum(two), sum(loss) FROM t", file, remedies).result())
        .endsWith("\n1239,1,-2\n");
  }

  @Test
  void settlesDayAndMonthByTheWholeColumn() throws IOException {
    String row = "01/02/2024,01/02/2024,1.2.2024 13:30,\"Feb 1, 24\"," + "x".repeat(1000) + "\n";
    Path file =
        write(
            "a.csv",
            "us,unsure,eu,named,pad\n" + row.repeat(1100) + "12/31/2024,,31.12.2024,n/a,\n");
    Run run = sql("SELECT us, unsure, eu, named FROM t LIMIT 1", file);
    assertThat(run.result()).endsWith("\n2024-01-02,01/02/2024,2024-02-01 13:30:00,2024-02-01\n");
    assertThat(run.err()).contains("two-digit years", "`unsure`", "dateOrder=dmy");

    Path small = write("b.csv", "day,v\n01/02/2024,1\n");
    assertThat(sql("SELECT v FROM t", small).err()).isEmpty();
    assertThat(sql("SELECT to_date(day, 'dd/MM/yyyy') FROM t", small).result())
        .endsWith("\n2024-02-01\n");
    for (String use : new String[] {"max(day)", "year(day)", "to_date(day)"}) {
      sql("SELECT " + use + " FROM t", small).failsWith("`day`", "dateOrder=dmy");
    }
    Object[] fit = {"kde", "--train", small, "--columns=day", "--bandwidth=1", "--format=csv"};
    Run.pwl(fit).failsWith("`day`", "'01/02/2024'", "dateOrder=dmy");
    assertThat(Run.pwl(fit, "--read-option=dateOrder=dmy").result()).contains("\n2024-02-01,1,");
  }

  @Test
  void readsJsonLinesAndArrays() throws IOException {
    String first = "{\"z\": \"NA\", \"v\": 1, \"day\": \"2024-01-31\", \"n\": {\"a\": 7}}";
    String second = "{\"z\": \"é\", \"v\": 2.5, \"day\": \" \"}";
    Path parts = Files.createDirectory(folder.resolve("parts"));
    gzip("parts/a.ndjson.gz", first);
    gzip(
        "parts/b.ndjson.gz",
        "\n".repeat(99) + second.replace("2.5", "2.5" + "0".repeat(9)) + "\r\n");
    Path wide = Files.writeString(folder.resolve("a.jsonl"), first + "\r\n" + second, UTF_16);
    Path array = write("a.json", "[\n" + first + ",\n" + second + "\n]");
    for (Path path : new Path[] {parts, wide, array}) {
      assertThat(sql("SELECT z, v, day + 1 AS next, n.a FROM t", path).result())
          .isEqualTo("z,v,next,a\nNA,1.0,2024-02-01,7\né,2.5,,\n");
    }
  }

  @Test
  void namesWhatIsWrongWithJson() throws IOException {
    Path bad =
        write("a.jsonl", "{\"v\": 1, \"k\": 1}\n{\"v\": 8, \"k\n{\"v\": 2, \"k\": \"oops\"}\n");
    sql("SELECT * FROM t", bad).failsWith("'{\"v\": 8, \"k'", "mode=DROPMALFORMED");
    sql("SELECT * FROM t", write("c.jsonl", "[1,2]\n")).failsWith("other than records");
    Object drop = "--read-option=mode=DROPMALFORMED";
    assertThat(sql("SELECT * FROM t", bad, drop).result()).isEqualTo("v,k\n1,1\n2,oops\n");
    Run.pwl("kde", "--train", bad, "--columns=k", drop).failsWith("`k`", "'oops'");
    sql("SELECT * FROM t", write("b.json", "{\n\"v\": 1}\n{\n\"v\": 2}")).failsWith("line 3");
  }

  @Test
  void losesNoJsonRecordAfterAnother() throws IOException {
    String query = "SELECT count(*) FROM t";
    String padded = "{\"pad\": \"" + "x".repeat(1 << 20) + "\"}";
    sql(query, write("a.jsonl", padded + "\n{\"v\":2}{\"v\":3}\n")).failsWith("{\"v\":3}");
    sql(query, write("b.jsonl", "{\"v\":2},{\"v\":3}\n")).failsWith("{\"v\":3}");
    sql(query, write("c.json", "\uFEFF[\n" + padded + "]\n[{\"v\":3}]")).failsWith("line 3");
    Path nested = write("d.jsonl", "{\"a\":{\"v\":1},\"c\":{\"v\":2}},\n{\"b\":\"}{\"}\n");
    assertThat(sql(query, nested).result()).endsWith("\n2\n");
  }

  @Test
  void appliesRemediesToJson() throws IOException {
    Path file = write("a.jsonl", "# export\n{\"v\": -9999}\n{\"v\": 1.5}\n");
    sql("SELECT * FROM t", file).failsWith("'# export'", "mode=DROPMALFORMED");
    Object[] remedies = {"--read-option=mode=DROPMALFORMED", "--read-option=nullValue=-9999"};
    assertThat(sql("SELECT count(*), sum(v) FROM t", file, remedies).result())
        .endsWith("\n2,1.5\n");
  }

  private static Run sql(String query, Path path, Object... options) {
    return Run.pwl("sql", query, "--table", "t=" + path, "--format=csv", options);
  }

  private Path write(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content);
  }

  private void gzip(String name, String content) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      out.write(content.getBytes(UTF_8));
    }
  }
}
