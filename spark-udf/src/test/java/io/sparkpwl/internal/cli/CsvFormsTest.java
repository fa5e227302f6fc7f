package io.sparkpwl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import io.sparkpwl.testing.Slow;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A CSV file as people save it gives the clean file's result, or a message with the cause. */
@Slow
class CsvFormsTest {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final String CLEAN =
      """
      place,size,n
      "Café, ""Zoë""; €",1234.5,1
      Oslo,,2
      ,-0.25,3
      """;
  private static final String SEMICOLONS =
      """
      place;size;n
      "Café, ""Zoë""; €";1.234,5;1
      Oslo;;2
      ;-0,25;3
      """;

  @TempDir Path folder;

  static Stream<Arguments> forms() {
    String crlf = CLEAN.replace("\n", "\r\n");
    String tabs = "place\tsize\tn\r\nCafé, \"Zoë\"; €\t1234.5\t1\r\nOslo\t\t2\r\n\t-0.25\t3\r\n";
    return Stream.of(
        form("clean", CLEAN),
        form("byte-order mark and CRLF", "\uFEFF" + crlf),
        form("CR, no last line end", CLEAN.strip().replace('\n', '\r')),
        argumentSet("UTF-16 with CRLF", crlf.getBytes(UTF_16)),
        argumentSet("Excel's Unicode text", ("\uFEFF" + tabs).getBytes(UTF_16LE)),
        argumentSet("UTF-16 without a mark", crlf.getBytes(UTF_16LE)),
        argumentSet("Windows-1252, semicolons, decimal commas", SEMICOLONS.getBytes(WESTERN)),
        form("Excel's separator line", "sep=;\n" + SEMICOLONS),
        form(
            "quoted decimal commas",
            CLEAN.replace("1234.5", "\"1234,5\"").replace("-0.25", "\"-0,25\"")),
        form(
            "thousands and a true minus", CLEAN.replace("1234.5", "\"1,234.5\"").replace('-', '−')),
        form("escaped quotes, as Spark writes", CLEAN.replace("\"\"", "\\\"")),
        form("spaces and case in the header", CLEAN.replace("place,size,n", " Place , SIZE,N ")),
        form("title", "Sizes, by place\n\n" + CLEAN),
        form("title padded by a spreadsheet", "Sizes;;\nYear;2024;\n;;\n" + SEMICOLONS),
        form("empty rows", "\n" + CLEAN.replace("Oslo", "\n  \n,,\nOslo") + ",,\n\n"),
        form("NA", CLEAN.replace(",,", ",NA,").replace("\n,", "\nNA,")),
        form("separator at each row's end", CLEAN.replace("\n", ",\n")));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void givesTheCleanResult(byte[] content) throws IOException {
    assertClean(Files.write(folder.resolve("data.csv"), content));
  }

  @Test
  void readsGzipAtAPathWithSpacesAndBrackets() throws IOException {
    Path file = Files.createDirectory(folder.resolve("my files [2], 100%")).resolve("a b.csv.gz");
    assertClean(Files.write(file, gzip(SEMICOLONS)));
  }

  @Test
  void readsPartsInTheOrderOfTheirNames() throws IOException {
    String[] lines = CLEAN.split("\n", -1);
    for (int part = 1; part <= 3; part++) {
      String padding = "\n".repeat(100 * part); // Spark takes the largest first.
      write("part-" + part + ".csv", "Title\n\n" + lines[0] + "\n" + lines[part] + padding);
    }
    write("part-0.csv", "");
    write("_SUCCESS", "");
    assertClean(folder);

    write("readme.txt", "Title\n\nThese are the parts.");
    select("*", folder).failsWith("readme.txt", "same header");
    assertClean(folder.resolve("*.csv"));
  }

  @Test
  void takesColumnsFromPartitionFolders() throws IOException {
    Files.createDirectory(folder.resolve("year=2024"));
    write("year=2024/a.csv", "x\n1,5\n");
    assertThat(select("x + year AS y", folder).result()).isEqualTo("y\n2025.5\n");
  }

  @Test
  void seesThroughCommasInEveryRowOfASemicolonFile() throws IOException {
    Path file = write("a.csv", "length, mm;mass, g\n1,5;2,25\n");
    assertThat(select("`length, mm` + `mass, g`", file).lastColumn()).containsExactly(3.75);
  }

  @Test
  void keepsLineBreaksInCells() throws IOException {
    String csv = "note,x\n\"two\nlines\",1\nplain,2\n";
    assertThat(select("*", write("a.csv", csv)).result()).isEqualTo(csv);
  }

  @Test
  void typesColumnsByAllTheirCells() throws IOException {
    Path file =
        write(
            "a.csv",
            """
            i,d,zip,id,day,flag,suffix
            1,1,01234,12345678901234567890,2024-01-31,TRUE,1d
            -2,1e3,90210,1,2024-02-29,false,2f
            """);
    String described =
        Run.pwl("sql", "DESCRIBE t", "--table", "t=" + file, "--format=csv").result();
    assertThat(described.lines().skip(1).map(line -> line.split(",", -1)[1]))
        .containsExactly("bigint", "double", "string", "string", "date", "boolean", "string");
  }

  @Test
  void takesAnyCharacterInAName() throws IOException {
    Path file = write("a.csv", "a.b,c d,e`f,,x,X\n1,2,3,4,5,6\n");
    Run run = select("`a.b` + `c d` + `e``f` + _c3 + x * x_2 AS s", file);
    assertThat(run.result()).isEqualTo("s\n40\n");
    assertThat(run.err()).contains("repeats `X`");
  }

  @Test
  void reportsACellThatIsNotANumber() throws IOException {
    Path file = write("a.csv", "name,mag\na,1.5\nb,oops\nc,2\n");
    select("exp(mag)", file).failsWith("`mag`", "'oops'", "a.csv");
    select("name, mag > 1", file).failsWith("`mag`", "'oops'");
    assertThat(select("max(mag)", file).err()).contains("`mag`", "'oops'", "as text");
    assertThat(select("name", file).err()).isEmpty();
    assertThat(select("exp(mag)", file, "--conf", "spark.sql.ansi.enabled=false").err())
        .contains("`mag`", "'oops'", "NULL");
    assertThat(select("sum(mag)", file, "--read-option", "nullValue=oops").lastColumn())
        .containsExactly(3.5);
  }

  @Test
  void saysWhenAPlaceholderBecomesNull() throws IOException {
    Run run = select("x", write("a.csv", "x\n1.5\nn/a\ninf\n"));
    assertThat(run.lastColumn()).containsExactly(1.5, null, Double.POSITIVE_INFINITY);
    assertThat(run.err()).contains("'n/a'", "`x`", "NULL");
  }

  @Test
  void looksBeyondTheSample() throws IOException {
    String start = "name,x\n" + ("a".repeat(1000) + ",1\n").repeat(1100);
    Path late = Files.write(folder.resolve("a.csv"), (start + "é,0.5\n").getBytes(WESTERN));
    Run run =
        select("max(name), sum(x)", late, "--conf", "spark.sql.files.maxPartitionBytes=300000");
    assertThat(run.result()).endsWith("\né,1100.5\n");
    assertThat(run.err()).contains("Windows-1252");
    select("*", write("b.csv", start + "\"two\nlines\",2\n")).failsWith("multiLine=true");
    Path even =
        write(
            "c.csv",
            "x,name\n"
                + ("1," + "a".repeat(1000) + "\n").repeat(1100)
                + "2,\"two\n3,lines\"\n4,5\"\n");
    assertThat(select("sum(x)", even).lastColumn()).containsExactly(1106.0);
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        mistake("a;b\n1,234;x\n", "'1,234'", "decimal="),
        mistake("a;b\n1.234;x\n", "'1.234'", "decimal="),
        mistake("a,b;c\nd,e;f\n", "both", "sep="),
        mistake("1.5,2\n3,4\n", "header=false"),
        mistake("a,b\n1,2\n3\n4,5\n", "'3'", "2 cells"),
        mistake("a,b\n1,5,2,5\n3,5,4,5\n", "2 names", "4 cells"),
        mistake("a,b\n1,\"open\n2,x\n", "quote", "line 2"),
        mistake("", "is empty"),
        mistake("PK\003\004", "spreadsheet"),
        argumentSet(
            "Cyrillic",
            "город\nОмск\n".getBytes(Charset.forName("windows-1251")),
            new String[] {"encoding="}));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void namesTheCauseOfWhatItCannotRead(byte[] content, String[] words) throws IOException {
    select("*", Files.write(folder.resolve("bad.csv"), content)).failsWith(words);
  }

  @Test
  void refusesATruncatedArchive() throws IOException {
    Path file = Files.write(folder.resolve("a.csv.gz"), Arrays.copyOf(gzip(CLEAN), 40));
    select("*", file).failsWith("Cannot read", "a.csv.gz");
  }

  @Test
  void followsReadOptions() throws IOException {
    String csv = "9:9:9\nОмск:1.234\nУфа\n";
    Path file = Files.write(folder.resolve("a.csv"), csv.getBytes("windows-1251"));
    Object[] options =
        Stream.of(
                "encoding=cp1251",
                "SEP=:",
                "decimal=,",
                "header=false",
                "skipRows=1",
                "mode=permissive")
            .map("--read-option="::concat)
            .toArray();
    assertThat(select("*", file, options).result()).isEqualTo("_c0,_c1\nОмск,1234\nУфа,\n");
  }

  private static Arguments form(String name, String content) {
    return argumentSet(name, content.getBytes(UTF_8));
  }

  private static Arguments mistake(String content, String... words) {
    return argumentSet(String.join(" ", words), content.getBytes(UTF_8), words);
  }

  private static void assertClean(Path path) {
    // Adding zero shows that the columns are numbers, and of which type.
    assertThat(select("place AS place, size + 0 AS size, n + 0 AS n", path).result())
        .isEqualTo(CLEAN);
  }

  private static Run select(String columns, Path path, Object... options) {
    return Run.pwl(
        "sql", "SELECT " + columns + " FROM t", "--table", "t=" + path, "--format=csv", options);
  }

  private Path write(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content);
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }
}
